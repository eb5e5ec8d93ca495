// Hands a turn's messages to what handles their kind: a button, a command, a system message or the agents.

import type { Reply, Result } from '../../actions/action.js';
import { withdraw } from '../../actions/taps.js';
import type { Memory, UserMessage } from '../../agent/assistant.js';
import { isCommand, isOwnButton, offerUndo, runButton, runCall, runCommand } from '../../agent/commands-and-buttons.js';
import { type Answer, converse } from '../../agent/converse.js';
import { help, modelAdvice } from '../../agent/help.js';
import { runReaderCalls } from '../../agent/reader-calls.js';
import { toReplies, wordsFor } from '../../agent/reply.js';
import { answerIfPlain, answerWithoutModel } from '../../agent/without-model.js';
import { findAdmins } from '../../auth/users.js';
import { effectsOf } from '../../tables/history.js';
import type { Chat, Item } from '../inbox/chat-state.js';
import { SHOW_BUTTON } from '../outbox/nudge.js';
import type { WorkerServices } from '../services.js';
import type { SystemMessage } from '../system-message.js';
import type { IncomingMessage } from '../types.js';
import { redact } from './redaction.js';
import { earlierWrites, type StepLog } from './step-log.js';
import type { Understood } from './understand.js';

export async function answer(
  services: WorkerServices,
  stepLog: StepLog,
  chat: Chat,
  items: Item[],
  understood: Understood[],
): Promise<Answer> {
  const { assistant, model, db } = services;
  const { actor, app } = stepLog;
  const { locale, userId } = actor;
  const showHelp = async (): Promise<Answer> => {
    const advice = model ? undefined : modelAdvice(actor, 'missing', await findAdmins(db, app.business));
    return { replies: [{ text: help(assistant, actor, advice) }] };
  };
  const content = items[0]?.message.content;
  if (content?.type === 'welcome') return showHelp();
  // The tap has released what was held, and that is its answer.
  if (content?.type === 'tap' && content.id === SHOW_BUTTON) return { replies: [] };
  if (content?.type === 'errand' && items[0]) return runSystemMessage(services, stepLog, items[0].message, content);
  const originalId = content && 'originalId' in content ? content.originalId : undefined;
  if (originalId) await stepLog.act('withdraw', (tx) => withdraw(tx, stepLog.actor, originalId));
  const earlier = originalId && userId ? await effectsOf(db, userId, originalId) : undefined;
  if (content?.type === 'revoke') return offerUndo(locale, earlier, 'stillSaved');

  const settled = await runReaderCalls(
    stepLog,
    understood.flatMap(({ readerCalls }) => readerCalls ?? []),
  );
  const messages = understood.flatMap(({ said }) => said ?? []);
  const remarks = [
    ...new Set([
      ...understood.flatMap(({ remark }) => remark ?? []),
      ...settled.results.flatMap((result) => wordsFor(actor, result)),
    ]),
  ];
  const [first] = messages;

  const shown = toReplies(locale, settled.results);
  if (!first) return withRemarks(remarks, { replies: shown, memory: settled.memory });
  if (content?.type === 'tap' && isOwnButton(content.id)) return runButton(stepLog, first, content.id);
  const isTyped = content?.type === 'text' || content?.type === 'edit';
  if (isTyped ? isCommand(content.text) : understood[0]?.isCommand) {
    const parked = chat.items.findLast((item) => item.state === 'parked' && item.id < (items[0]?.id ?? 0));
    const passed = parked && new Date(Date.now() - parked.ageMs);
    return (await runCommand(assistant, stepLog, { ...first, passed }, earlier)) ?? showHelp();
  }
  const asking = { ...stepLog, db, assistant };
  if (!model) {
    const { replies, isWhole, memory = settled.memory } = await answerWithoutModel(asking, messages);
    return withRemarks(remarks, {
      replies: [...shown, ...replies, ...(isWhole ? [] : (await showHelp()).replies)],
      memory,
    });
  }
  // A batch that was split may have booked this message's record under one of those behind it.
  const behind = items[0]?.alone ? chat.items.filter((item) => item.alone && !items.includes(item)) : [];
  const background = { ...stepLog.background, inDoubt: behind.length > 0 ? await earlierWrites(services, behind) : [] };
  // Words that come with a file may be about it.
  const plain = settled.memory ? undefined : await answerIfPlain(asking, messages, background);
  return withRemarks(remarks, plain ?? (await converseAfter(services, { ...stepLog, background }, messages, settled)));
}

/** Gives the agents the results of the turn's files as the latest exchange, so "that was for the roof job" works. */
async function converseAfter(
  { assistant }: WorkerServices,
  stepLog: StepLog,
  messages: UserMessage[],
  { results, memory: first }: { results: Result[]; memory?: Memory },
): Promise<Answer> {
  const { background } = stepLog;
  if (!first) return converse(assistant, stepLog, messages, background);
  const after = { ...background, memories: [...background.memories, first], settled: results };
  const { memory = { said: [], did: [], answered: '' }, ...answer } = await converse(
    assistant,
    stepLog,
    messages,
    after,
  );
  return {
    ...answer,
    memory: { ...memory, said: [...first.said, ...memory.said], did: [...first.did, ...memory.did] },
  };
}

/** Runs with the user's current rights. The user did not just ask for it, so it does not count as an approval. */
async function runSystemMessage(
  { assistant }: WorkerServices,
  stepLog: StepLog,
  { id, sentAt: at }: IncomingMessage,
  { heading, wish: call, text, shared }: Omit<SystemMessage, 'at'>,
): Promise<Answer> {
  const message = { id, at, text: text ?? heading, shared };
  if (call) return withRemarks([heading], await runCall(stepLog, message, call));
  const background = { ...stepLog.background, memories: [] };
  return withRemarks([heading], text ? await converse(assistant, stepLog, [message], background) : { replies: [] });
}

function withRemarks(remarks: string[], { replies, ...answer }: Answer): Answer {
  const [first, ...rest] = replies;
  const text = [...remarks, ...(first ? [first.text] : [])].join('\n\n');
  return { ...answer, replies: [{ ...first, text }, ...rest] };
}

/** A write of an earlier try that this one did not repeat still needs its card. */
export async function withEarlierCards(
  services: WorkerServices,
  stepLog: StepLog,
  items: Item[],
  given: Answer,
): Promise<Answer> {
  if (!items.some((item) => item.alone || item.turnId)) return given;
  const earlier = (await earlierWrites(services, items)).map((result) => redact(stepLog, result));
  const unseen = earlier.filter((result) => !isIn(given.replies, result));
  return { ...given, replies: [...toReplies(stepLog.actor.locale, unseen), ...given.replies] };
}

function isIn(replies: Reply[], result: Result): boolean {
  const text = result.status === 'done' ? result.text : result.status === 'waiting' ? result.reply.text : '';
  return replies.some((reply) => reply.text.includes(text));
}
