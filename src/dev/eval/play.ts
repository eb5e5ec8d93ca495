// Plays one case: sets up its books, then writes and taps as its people would.
import { DateTime } from 'luxon';
import { UserError } from '../../core/errors.js';
import { say } from '../../core/i18n/translate.js';
import type { Row } from '../../core/tables/table.js';
import { TEXTS as CORE_TEXTS } from '../../core/texts.js';
import type { Handset, Received } from '../simulator/graph.js';
import { type Case, lastDayOf, messagesOf, tablesNamed } from './cases.js';
import { pickUpPhones, send, setUp, titleOf } from './cast.js';
import { type Exchange, hasRemark } from './exchanges.js';
import { approves, type Grade, grade } from './grade.js';
import type { Judge } from './judge.js';
import { type Snapshot, takeSnapshot, writesBetween } from './snapshot.js';
import type { Scene } from './stage.js';

const HOUR = '10:00';
const BETWEEN_MESSAGES_MS = 60_000;
/** After one message. A question that keeps coming back must not hold up the run. */
const MAX_TAPS = 20;

export interface Trial extends Grade {
  chat: Exchange[];
  /** A message was put aside or given up, because the model or Kontor failed. */
  wasCutShort: boolean;
  taps: number;
  calls: number;
  tokens: number;
  /** In US dollars. Null when a model has no known price. */
  cost: number | null;
  /** Spent waiting for replies. */
  seconds: number;
}

export async function playCase(scene: Scene, each: Case, judge?: Judge): Promise<Trial> {
  const { books } = scene;
  const morningOf = (day: string): number => DateTime.fromISO(`${day}T${HOUR}`, { zone: each.timezone }).toMillis();
  let at = morningOf(each.today);
  const first = await prepare(scene, each, at);
  const phones = await pickUpPhones(scene);
  const approve = say(each.locale, CORE_TEXTS.approvals.approve);
  const chat: Exchange[] = [];
  let [latest, waitedMs] = [first, 0];

  async function exchange(
    handset: Handset,
    { message, said }: Pick<Exchange, 'message' | 'said'>,
    act: () => Promise<unknown>,
  ): Promise<Received[]> {
    const [before, changes] = [latest, await books.prisma.change.count()];
    const [seen, seenByAdmin, start] = [handset.received.length, phones.admin.received.length, new Date()];
    await act();
    await scene.settle();
    waitedMs += Date.now() - start.getTime();
    latest = await takeSnapshot(books);
    const replies = handset.received.slice(seen);
    const reply = textOf(replies);
    // The history also has the changes that no snapshot covers, such as a closed period.
    const wrote = writesBetween(before, latest).length > 0 || (await books.prisma.change.count()) > changes;
    chat.push({
      message,
      said,
      reply,
      toAdmin: handset === phones.admin ? '' : textOf(phones.admin.received.slice(seenByAdmin)),
      waits: replies.some(({ choices }) => choices.some(({ id }) => id.startsWith('approve:'))),
      proposes: replies.some(({ choices }) => choices[0]?.title === approve),
      wrote,
      hasRemark: hasRemark(reply, await modelTextsSince(scene, start)),
      isJudgedDone: wrote || !reply ? undefined : await judge?.(said, reply),
    });
    return replies;
  }

  for (const [index, message] of messagesOf(each).entries()) {
    const handset = phones[message.from ?? each.role];
    const titles = [...((message.writes ?? approves(each, chat)) ? [approve] : []), ...(message.taps ?? [])];
    at = Math.max(at, morningOf(message.on ?? each.today)) + BETWEEN_MESSAGES_MS;
    const unread = await exchange(handset, { message: index, said: titleOf(message) }, () =>
      send(handset, message, at),
    );
    for (let taps = 0, reply = unread.shift(); reply && taps < MAX_TAPS; reply = unread.shift()) {
      const title = titles.find((wanted) => reply.choices.some((choice) => choice.title === wanted));
      if (!title) continue;
      const tap = (): Promise<string> => handset.tap(reply, title, { sentAt: at });
      unread.push(...(await exchange(handset, { message: index, said: `[${title}]` }, tap)));
      taps++;
    }
  }

  const wasCutShort = (await books.prisma.inboxItem.count({ where: { state: { in: ['parked', 'failed'] } } })) > 0;
  const graded = grade(each, chat, writesBetween(first, latest), wasCutShort, await reportsOf(scene, each));
  const taps = chat.length - each.chat.length;
  return { ...graded, chat, wasCutShort, taps, ...(await usage(scene)), seconds: waitedMs / 1000 };
}

/** Sets up the books. Rejects a case that misspells a table or report, which would otherwise count as the model's failure. */
export async function prepare(scene: Scene, each: Case, at: number): Promise<Snapshot> {
  await setUp(scene, each, at);
  const snapshot = await takeSnapshot(scene.books);
  const known = [...snapshot.keys(), 'new'];
  const unknown = tablesNamed(each).find((table) => !known.includes(table));
  if (unknown) throw new UserError(`${each.name}: there is no table "${unknown}". There are: ${known.join(', ')}.`);
  const { actions } = await scene.books.appContext();
  const report = Object.keys(each.reports).find((name) => !actions.some((action) => action.name === `report_${name}`));
  if (report) throw new UserError(`${each.name}: there is no report "${report}".`);
  return snapshot;
}

/** For the quarter of the last message. */
async function reportsOf({ books }: Scene, each: Case): Promise<Record<string, Row[]>> {
  const period = DateTime.fromISO(lastDayOf(each)).toFormat("yyyy-'Q'q");
  const reports: Record<string, Row[]> = {};
  for (const name of Object.keys(each.reports))
    reports[name] = (await books.operate(`report_${name}`, { period })).data as Row[];
  return reports;
}

/** The step log keeps each answer of a model as it came. Only those have a `usage`. */
async function modelTextsSince({ books }: Scene, start: Date): Promise<string[]> {
  const steps = await books.prisma.step.findMany({ where: { createdAt: { gte: start } } });
  return steps.flatMap(({ result }) => {
    const { usage, text } = (result ?? {}) as { usage?: unknown; text?: string };
    return usage && text ? [text] : [];
  });
}

function textOf(replies: Received[]): string {
  return replies.flatMap(({ text, file }) => [text, file && `(${file.mimeType})`].filter(Boolean)).join('\n');
}

async function usage({ books }: Scene): Promise<Pick<Trial, 'calls' | 'tokens' | 'cost'>> {
  const { _sum: sum } = await books.prisma.spending.aggregate({
    _sum: { calls: true, unpricedCalls: true, inputTokens: true, outputTokens: true, cost: true },
  });
  return {
    calls: sum.calls ?? 0,
    tokens: Number(sum.inputTokens ?? 0) + Number(sum.outputTokens ?? 0),
    cost: sum.unpricedCalls ? null : Number(sum.cost ?? 0),
  };
}
