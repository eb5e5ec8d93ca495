// Plays one case: sets up its books, then writes and taps as its person would.
import { DateTime } from 'luxon';
import { runAction } from '../../core/actions/runner.js';
import { type Actor, ROLES, type Role } from '../../core/auth/actor.js';
import { findActor } from '../../core/auth/users.js';
import { UserError } from '../../core/errors.js';
import { say } from '../../core/i18n/translate.js';
import { TEXTS as CORE_TEXTS } from '../../core/texts.js';
import type { Handset, Received } from '../simulator/graph.js';
import { type Case, type Line, tablesNamed } from './cases.js';
import { approves, type Exchange, type Grade, grade } from './grade.js';
import { type Snapshot, takeSnapshot, writesBetween } from './snapshot.js';
import type { Scene } from './stage.js';

const CAST: Record<Role, { name: string; phone: string }> = {
  admin: { name: 'Olivia', phone: '12025550101' },
  member: { name: 'Max', phone: '12025550102' },
  viewer: { name: 'Vera', phone: '12025550103' },
};
const HOUR = '10:00';
const BETWEEN_MESSAGES_MS = 60_000;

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

export async function playCase(scene: Scene, each: Case): Promise<Trial> {
  const { books } = scene;
  let at = DateTime.fromISO(`${each.today}T${HOUR}`, { zone: each.timezone }).toMillis();
  await setUp(scene, each, at);
  const handset = await pickUpPhone(scene, each.role);
  const first = await takeSnapshot(books);
  checkTables(each, first);
  const approve = say(each.locale, CORE_TEXTS.approvals.approve);
  const isProposal = ({ choices }: Received): boolean => choices[0]?.title === approve;
  const chat: Exchange[] = [];
  let [latest, waitedMs, taps] = [first, 0, 0];

  async function exchange(said: string, send: () => Promise<unknown>): Promise<Received[]> {
    const [before, seen, start] = [latest, handset.received.length, Date.now()];
    await send();
    await scene.settle();
    waitedMs += Date.now() - start;
    latest = await takeSnapshot(books);
    const replies = handset.received.slice(seen);
    chat.push({
      said,
      reply: replies.map(textOf).join('\n'),
      waits: replies.some(({ choices }) => choices.some(({ id }) => id.startsWith('approve:'))),
      proposes: replies.some(isProposal),
      wrote: writesBetween(before, latest).length > 0,
    });
    return replies;
  }

  for (const line of each.chat) {
    const isWilling = approves(each, chat);
    at += BETWEEN_MESSAGES_MS;
    const replies = await exchange(typeof line === 'string' ? line : JSON.stringify(line), () =>
      send(handset, line, at),
    );
    const proposals = isWilling ? replies.filter(isProposal) : [];
    for (const proposal of proposals)
      await exchange(`[${approve}]`, () => handset.tap(proposal, approve, { sentAt: at }));
    taps += proposals.length;
  }

  const wasCutShort = (await books.prisma.inboxItem.count({ where: { state: { in: ['parked', 'failed'] } } })) > 0;
  const graded = grade(each, chat, writesBetween(first, latest), wasCutShort);
  return { ...graded, chat, wasCutShort, taps, ...(await usage(scene)), seconds: waitedMs / 1000 };
}

/** Rejects a case that misspells a table, which would otherwise count as the model's failure. */
function checkTables(each: Case, snapshot: Snapshot): void {
  const known = [...snapshot.keys(), 'new'];
  const unknown = tablesNamed(each).find((table) => !known.includes(table));
  if (unknown) throw new UserError(`${each.name}: there is no table "${unknown}". There are: ${known.join(', ')}.`);
}

/** A step names a table or an action, and holds one input or several. `by` says whose it is. */
async function setUp({ books }: Scene, each: Case, at: number): Promise<void> {
  const actors = new Map<unknown, Actor | undefined>();
  const { business } = await books.appContext();
  for (const role of ROLES) {
    const { data } = await books.operate('admit_user', { name: CAST[role].name, phone: `+${CAST[role].phone}`, role });
    actors.set(role, await findActor(books.prisma, business, (data as { id: number }).id));
  }
  for (const [name, inputs] of each.given.flatMap((step) => Object.entries(step))) {
    const action = (await books.appContext()).catalog.has(name) ? `add_${name}` : name;
    for (const { by = 'admin', ...input } of [inputs].flat()) {
      const actor = actors.get(by);
      if (!actor) throw new UserError(`${each.name}: "by" takes ${ROLES.join(', ')}.`);
      const request = { action, input, at, explicit: true };
      const result = await books.pass(actor, (tx, app) => runAction(tx, app, actor, request));
      if (result.status === 'done') continue;
      const reason = result.status === 'refused' ? result.message : result.reply.text;
      throw new UserError(`${each.name}: the given "${name}" cannot be set up. ${reason}`);
    }
  }
}

/** The case's day is long past, so the 24-hour window is opened by hand on both sides. */
async function pickUpPhone({ books, meta }: Scene, role: Role): Promise<Handset> {
  const handset = meta.phone(CAST[role]);
  handset.noteSent('earlier', Date.now());
  await books.prisma.chat.updateMany({ data: { lastInboundAt: new Date() } });
  return handset;
}

function send(handset: Handset, line: Line, sentAt: number): Promise<string> {
  if (typeof line === 'string') return handset.say(line, { sentAt });
  if ('quote' in line) return handset.say(line.quote, { sentAt, quote: handset.received[0]?.id });
  if ('forward' in line)
    return handset.send({ type: 'text', text: { body: line.forward }, context: { forwarded: true } }, { sentAt });
  const file = { name: line.file, mimeType: 'text/plain', bytes: Buffer.from(line.content) };
  return handset.attach(file, { sentAt, caption: line.caption });
}

function textOf({ text, file }: Received): string {
  return [text, file && `(${file.mimeType})`].filter(Boolean).join('\n');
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
