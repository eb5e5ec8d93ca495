// Hands a turn's messages to what handles their kind: a button, a command, a system message or the agents.
import type { Reply, Result } from '../actions/action.js';
import { withdraw } from '../actions/taps.js';
import type { Memory, Said } from '../agent/assistant.js';
import { type Answer, converse } from '../agent/converse.js';
import { help, isCommand, isOwnButton, offerUndo, runButton, runCommand, runWish } from '../agent/quick.js';
import { toReplies, wordsFor } from '../agent/reply.js';
import { runWishes } from '../agent/wishes.js';
import { effectsOf } from '../books/history.js';
import type { IncomingMessage } from '../whatsapp/types.js';
import type { Chat, Item } from './desk.js';
import { discreet } from './discretion.js';
import { earlierWrites, type Journal } from './journal.js';
import type { Services } from './services.js';
import type { SystemMessage } from './system-message.js';
import type { Understood } from './understand.js';

export async function answer(
  services: Services,
  journal: Journal,
  chat: Chat,
  items: Item[],
  understood: Understood[],
): Promise<Answer> {
  const { assistant, model, db } = services;
  const { locale, userId } = journal.actor;
  const showHelp = (): Answer => help(assistant, locale, model !== undefined);
  const content = items[0]?.message.content;
  if (content?.type === 'welcome') return showHelp();
  if (content?.type === 'errand' && items[0]) return runSystemMessage(services, journal, items[0].message, content);
  const originalId = content && 'originalId' in content ? content.originalId : undefined;
  if (originalId) await journal.act('withdraw', (tx) => withdraw(tx, journal.actor, originalId));
  const earlier = originalId && userId ? await effectsOf(db, userId, originalId) : undefined;
  if (content?.type === 'revoke') return offerUndo(locale, earlier, 'stillSaved');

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
async function runSystemMessage(
  { assistant }: Services,
  journal: Journal,
  { id, sentAt: at }: IncomingMessage,
  { heading, wish, text, shared }: Omit<SystemMessage, 'at'>,
): Promise<Answer> {
  const message = { id, at, text: text ?? heading, shared };
  if (wish) return withRemarks([heading], await runWish(journal, message, wish));
  const background = { ...journal.background, memories: [] };
  return withRemarks([heading], text ? await converse(assistant, journal, [message], background) : { replies: [] });
}

function withRemarks(remarks: string[], { replies, ...answer }: Answer): Answer {
  const [first, ...rest] = replies;
  const text = [...remarks, ...(first ? [first.text] : [])].join('\n\n');
  return { ...answer, replies: [{ ...first, text }, ...rest] };
}

/** A write of an earlier try that this one did not repeat still needs its card. */
export async function withEarlierCards(
  services: Services,
  journal: Journal,
  items: Item[],
  given: Answer,
): Promise<Answer> {
  if (!items.some((item) => item.alone || item.turnId)) return given;
  const earlier = (await earlierWrites(services, items)).map((result) => discreet(journal, result));
  const unseen = earlier.filter((result) => !isIn(given.replies, result));
  return { ...given, replies: [...toReplies(journal.actor.locale, unseen), ...given.replies] };
}

function isIn(replies: Reply[], result: Result): boolean {
  const text = result.status === 'done' ? result.text : result.status === 'waiting' ? result.reply.text : '';
  return replies.some((reply) => reply.text.includes(text));
}
