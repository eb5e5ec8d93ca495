// Runs a chat's turns. The webhook has stored a message (../inbox/store.ts), and a worker has been woken for its chat:
//   lease -> plan -> understand -> answer (a command, a button or the agents) -> outbox
import { addressOf, knowsAddress, learnAddress } from '../../auth/identity.js';
import { actorOf } from '../../auth/users.js';
import { isGuestChat } from '../guests/guest.js';
import { serveGuest } from '../guests/serve.js';
import {
  type Chat,
  type ChatContext,
  type ChatReader,
  dismiss,
  finish,
  type Item,
  park,
  pause,
  postpone,
  separate,
} from '../inbox/chat-state.js';
import type { Lease, Leases } from '../lease.js';
import { deliver, keep } from '../outbox/send.js';
import { answersSoon } from '../queue.js';
import type { WorkerServices } from '../services.js';
import { scriptFor } from '../voice/script.js';
import { answer, withEarlierCards } from './answer.js';
import { handleTurnError, hasUsedUpTries, parkNotice, stopTrying } from './errors.js';
import { type Plan, plan } from './plan.js';
import { withPreemption } from './preemption.js';
import { openStepLog } from './step-log.js';
import { understand } from './understand.js';

/** Takes the chat one step on, under its lease. Resolves to whether it has more to do at once. */
export async function serveChat(
  services: WorkerServices,
  leases: Leases,
  readChat: ChatReader,
  userId: number,
): Promise<boolean> {
  const lease = await leases.claim(userId);
  if (!lease) return false;
  const hasMoved = await takeStep(services, lease, readChat).catch(async (error) => {
    await leases.release(lease);
    throw error;
  });
  return (await leases.release(lease)) && hasMoved;
}

/** Finds out who is writing, does what the plan says, and empties the outbox. */
async function takeStep(services: WorkerServices, lease: Lease, readChat: ChatReader): Promise<boolean> {
  const { db } = services;
  const chat = await readChat(lease.userId);
  if (isGuestChat(lease.userId)) return serveGuest(services, lease, chat);
  if (!chat.user?.active) return (chat.user && !chat.user.keyLimits ? pause : dismiss)(db, lease).then(() => true);

  const from = chat.items.findLast(({ message }) => message.content.type !== 'errand')?.message.from;
  const user = from && !knowsAddress(chat.user, from) ? await learnAddress(db, chat.user, from) : chat.user;
  const actor = { ...actorOf(user, chat.business), isInChat: true };
  const send = (): Promise<void> =>
    actor.kind === 'key' ? keep(services, lease) : deliver(services, lease, addressOf(user, chat.business.locale));
  // What is already waiting to go out must not wait for a slow model as well.
  if (chat.hasOutgoing) await send();

  const next = plan(chat.items, chat.aheadMs);
  if (!next) return chat.hasOutgoing;
  await carryOut(services, { db, lease, actor }, chat, next);
  await send();
  return true;
}

function carryOut(services: WorkerServices, chatContext: ChatContext, chat: Chat, next: Plan): Promise<void> {
  const { items } = next;
  if (next.step === 'postpone') return postpone(chatContext, items, next.forMs);
  if (next.step === 'park') {
    const notice = next.isNews ? parkNotice(chatContext.actor.locale, next.reason) : undefined;
    return park(chatContext, items, { reason: next.reason, forMs: next.forMs, attempts: 0, notice });
  }
  if (hasUsedUpTries(items)) return stopTrying(services, chatContext, chat, items);
  return withPreemption(services, chatContext.lease, items, (signal) =>
    runTurn(services, chatContext, chat, items, signal),
  );
}

/** One turn: some messages in, their effects in the books and their replies in the outbox. */
async function runTurn(
  services: WorkerServices,
  chatContext: ChatContext,
  chat: Chat,
  items: Item[],
  signal: AbortSignal,
): Promise<void> {
  const stepLog = await openStepLog(services, chatContext, chat, items, signal);
  const shown = showRead(services, chatContext, items);
  try {
    const understood = await understand(services, stepLog, items);
    const answered = await answer(services, stepLog, chat, items, understood);
    if (answered.isStuck && items.length > 1) return await separate(chatContext, items);
    const given = await withEarlierCards(services, stepLog, items, answered);
    const isSpoken = services.speaker && chat.user?.voiceReplies && items.some(isVoiceNote);
    const script = isSpoken ? scriptFor(given.replies, stepLog.actor.locale) : undefined;
    await finish(chatContext, items, stepLog, { ...given, script });
  } catch (error) {
    await handleTurnError(services, chatContext, stepLog, items, error);
  }
  // A typing indicator that came after the reply would stay for 25 seconds.
  await answersSoon(shown);
}

function isVoiceNote({ message }: Item): boolean {
  return message.content.type === 'audio';
}

/** Blue ticks and "typing…". A courtesy, so its failure stops nothing. */
async function showRead({ graph, log }: WorkerServices, { actor }: ChatContext, items: Item[]): Promise<void> {
  const last = items.at(-1);
  if (actor.kind === 'key' || !last || last.turnId || ['revoke', 'errand'].includes(last.message.content.type)) return;
  await graph.markRead(last.message.id, true).catch((err) => log.debug({ err }, 'A read receipt was not sent.'));
}
