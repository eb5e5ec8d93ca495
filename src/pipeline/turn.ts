// One turn: some messages in, their effects and replies out.
import type { Reply, Result } from '../actions/action.js';
import { withdraw } from '../actions/taps.js';
import type { Errand, Memory, Said } from '../agent/assistant.js';
import { type Answer, converse } from '../agent/converse.js';
import { help, isCommand, isOwnButton, offerUndo, runButton, runCommand, runWish } from '../agent/quick.js';
import { toReplies, wordsFor } from '../agent/reply.js';
import { runWishes } from '../agent/wishes.js';
import { effectsOf } from '../books/history.js';
import { say } from '../language/phrase.js';
import type { IncomingMessage } from '../whatsapp/types.js';
import { type Chat, finish, giveUp, type Item, type Seat, separate } from './desk.js';
import { type Journal, openJournal } from './journal.js';
import { answersSoon } from './queue.js';
import type { Services } from './services.js';
import { TEXTS } from './texts.js';
import { handleTrouble, MAX_ATTEMPTS, MAX_ATTEMPTS_TOGETHER } from './trouble.js';
import { understand } from './understand.js';
import { yielding } from './yielding.js';

export async function runTurn(services: Services, seat: Seat, chat: Chat, items: Item[]): Promise<void> {
  const { locale } = seat.actor;
  const attempts = Math.max(...items.map((item) => item.attempts));
  if (items.length > 1 && attempts >= MAX_ATTEMPTS_TOGETHER) return separate(seat, items);
  if (attempts >= MAX_ATTEMPTS) {
    services.log.error(
      { user: seat.lease.userId, item: items[0]?.id },
      'A message failed. `kontor retry` runs it again.',
    );
    return giveUp(seat, items, toReplies(locale, await earlierWrites(services, items), [say(locale, TEXTS.failed)]));
  }

  await yielding(services, seat, items, (own) => attempt(services, seat, own, chat, items));
}

/** `own` is the seat as this turn's slow work sees it: its signal also aborts when the turn is to give way. */
async function attempt(services: Services, seat: Seat, own: Seat, chat: Chat, items: Item[]): Promise<void> {
  const { locale } = seat.actor;
  const journal = await openJournal(services, own, chat, items);
  const shown = showRead(services, items);
  try {
    const { replies, memory, isStuck } = await answer(services, journal, chat, items, own.lease.signal);
    if (isStuck && items.length > 1) return await separate(seat, items);
    // A write of an earlier try that this one did not repeat still needs its card.
    const earlier = items.some((item) => item.alone || item.turnId) ? await earlierWrites(services, items) : [];
    const unseen = toReplies(
      locale,
      earlier.filter((result) => !isIn(replies, result)),
    );
    await finish(seat, items, journal, { replies: [...unseen, ...replies], memory });
  } catch (error) {
    await handleTrouble(services, seat, journal, items, error);
  }
  // A typing indicator that came after the reply would stay for 25 seconds.
  await answersSoon(shown);
}

async function answer(
  services: Services,
  journal: Journal,
  chat: Chat,
  items: Item[],
  signal: AbortSignal,
): Promise<Answer> {
  const { assistant, model, db } = services;
  const { locale, userId } = journal.actor;
  const showHelp = (): Answer => help(assistant, locale, model !== undefined);
  const content = items[0]?.message.content;
  if (content?.type === 'welcome') return showHelp();
  if (content?.type === 'errand' && items[0]) return runErrand(services, journal, items[0].message, content);
  const originalId = content && 'originalId' in content ? content.originalId : undefined;
  if (originalId) await journal.act('withdraw', (tx) => withdraw(tx, journal.actor, originalId));
  const earlier = originalId && userId ? await effectsOf(db, userId, originalId) : undefined;
  if (content?.type === 'revoke') return offerUndo(locale, earlier, 'stillSaved');

  const understood = await understand(services, journal, items, signal);
  const settled = await runWishes(
    journal,
    understood.flatMap(({ wished }) => wished ?? []),
  );
  const messages = understood.flatMap(({ said }) => said ?? []);
  const remarks = [
    ...new Set([...understood.flatMap(({ remark }) => remark ?? []), ...settled.results.flatMap(wordsFor)]),
  ];
  const [first] = messages;

  const shown = toReplies(locale, settled.results);
  if (!first) return withRemarks(remarks, { replies: shown, memory: settled.memory });
  if (content?.type === 'tap' && isOwnButton(content.id)) return runButton(journal, first, content.id);
  if ((content?.type === 'text' || content?.type === 'edit') && isCommand(content.text)) {
    const parked = chat.items.findLast((item) => item.state === 'parked' && item.id < (items[0]?.id ?? 0));
    const passed = parked && new Date(Date.now() - parked.ageMs);
    return (await runCommand(assistant, journal, { ...first, passed }, earlier)) ?? showHelp();
  }
  if (!model) return withRemarks(remarks, { replies: [...shown, ...showHelp().replies], memory: settled.memory });
  // A batch that was split may have booked this message's record under one of those behind it.
  const behind = items[0]?.alone ? chat.items.filter((item) => item.alone && !items.includes(item)) : [];
  const background = { ...journal.background, inDoubt: behind.length > 0 ? await earlierWrites(services, behind) : [] };
  return withRemarks(remarks, await converseAfter(services, { ...journal, background }, messages, settled));
}

/** To the agents, what came of the turn's files is the latest exchange. So "that was for the roof job" finds its record. */
async function converseAfter(
  { assistant }: Services,
  journal: Journal,
  messages: Said[],
  { results, memory: first }: { results: Result[]; memory?: Memory },
): Promise<Answer> {
  const { background } = journal;
  if (!first) return converse(assistant, journal, messages, background);
  const after = { ...background, memories: [...background.memories, first], settled: results };
  const { memory = { said: [], did: [], answered: '' }, ...answer } = await converse(
    assistant,
    journal,
    messages,
    after,
  );
  return {
    ...answer,
    memory: { ...memory, said: [...first.said, ...memory.said], did: [...first.did, ...memory.did] },
  };
}

/** It runs with the user's rights as they are now. Nobody has just asked for it, so it approves nothing. */
async function runErrand(
  { assistant }: Services,
  journal: Journal,
  { id, sentAt: at }: IncomingMessage,
  { heading, wish, text }: Omit<Errand, 'at'>,
): Promise<Answer> {
  const message = { id, at, text: text ?? heading };
  if (wish) return withRemarks([heading], await runWish(journal, message, wish));
  const background = { ...journal.background, memories: [] };
  return withRemarks([heading], text ? await converse(assistant, journal, [message], background) : { replies: [] });
}

function withRemarks(remarks: string[], { replies, ...answer }: Answer): Answer {
  const [first, ...rest] = replies;
  const text = [...remarks, ...(first ? [first.text] : [])].join('\n\n');
  return { ...answer, replies: [{ ...first, text }, ...rest] };
}

/** A courtesy, so its failure stops nothing. */
async function showRead({ graph, log }: Services, items: Item[]): Promise<void> {
  const last = items.at(-1);
  if (!last || last.turnId || ['revoke', 'errand'].includes(last.message.content.type)) return;
  await graph.markRead(last.message.id, true).catch((err) => log.debug({ err }, 'A read receipt was not sent.'));
}

async function earlierWrites({ db }: Services, items: Item[]): Promise<Result[]> {
  const where = { requestId: { in: items.map(({ message }) => message.id) } };
  const runs = await db.actionRun.findMany({ where, orderBy: { createdAt: 'asc' } });
  return runs.map((run) => run.result as unknown as Result).filter((result) => !('pending' in result));
}

function isIn(replies: Reply[], result: Result): boolean {
  const text = result.status === 'done' ? result.text : result.status === 'waiting' ? result.reply.text : '';
  return replies.some((reply) => reply.text.includes(text));
}
