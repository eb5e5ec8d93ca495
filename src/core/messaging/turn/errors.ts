// Handles a turn that throws. An outage or a spent budget parks the message. Any other error counts as an attempt.

import { randomUUID } from 'node:crypto';
import { modelAdvice } from '../../agent/help.js';
import { toReplies } from '../../agent/reply.js';
import { findAdmins } from '../../auth/users.js';
import { isOutage } from '../../db/errors.js';
import { say } from '../../i18n/translate.js';
import { backoffMs } from '../../jobs/backoff.js';
import { ModelError } from '../../model/types.js';
import { TEXTS } from '../../texts.js';
import { GraphError } from '../graph.js';
import {
  type Chat,
  type ChatContext,
  countAgainst,
  giveUp,
  type Item,
  type ParkReason,
  park,
  separate,
} from '../inbox/chat-state.js';
import { isLeaseLost } from '../lease.js';
import type { WorkerServices } from '../services.js';
import { redact } from './redaction.js';
import { BudgetSpent, earlierWrites, type StepLog } from './step-log.js';

/** An error counts as three attempts, so the third fails the message. A crash, rarely its fault, counts as one. */
const FAULT = 3;
const MAX_ATTEMPTS = 9;
/** A parked message waits for a quarter of its age, within these multiples of `retryMs`. */
export const PAUSE_FACTORS = { least: 5, most: 300 };
/** How long an outage is not blamed on a voice note, in multiples of `retryMs`: ten minutes by default. */
const VOICE_PATIENCE = 600;

export function hasUsedUpTries(items: Item[]): boolean {
  return items.some(({ attempts }) => attempts >= (items.length > 1 ? FAULT : MAX_ATTEMPTS));
}

/** A batch is split up. A lone message is set aside, and its sender sees what it did get done. */
export async function stopTrying(
  services: WorkerServices,
  chatContext: ChatContext,
  chat: Chat,
  items: Item[],
): Promise<void> {
  if (items.length > 1) return separate(chatContext, items);
  const { actor, lease } = chatContext;
  services.log.error({ user: lease.userId, item: items[0]?.id }, 'A message failed. `kontor retry` runs it again.');
  const app = await services.appContextOf(chat.business);
  const earlier = (await earlierWrites(services, items)).map((result) => redact({ app, actor }, result));
  return giveUp(chatContext, items, toReplies(actor.locale, earlier, [say(actor.locale, TEXTS.messages.failed)]));
}

export async function handleTurnError(
  services: WorkerServices,
  chatContext: ChatContext,
  stepLog: StepLog,
  items: Item[],
  err: unknown,
): Promise<void> {
  const { db, log, limits } = services;
  const { actor } = chatContext;
  // The next worker resumes the turn from its step log.
  if (isLeaseLost(chatContext.lease, err) || (!isRemote(err) && isOutage(err))) throw err;
  const about = { err, user: chatContext.lease.userId, turn: stepLog.id };
  await noteInTrace(stepLog, err);

  // `counted` includes the one attempt that the turn began with.
  const wait = (reason: ParkReason, forMs: number, counted: number, advice?: string): Promise<void> => {
    const isNews = items.some((item) => item.reason !== reason);
    const notice = isNews ? [parkNotice(actor.locale, reason), advice].filter(Boolean).join('\n\n') : undefined;
    return park(chatContext, items, {
      reason,
      forMs: Math.min(forMs, limits.retryMs * PAUSE_FACTORS.most),
      attempts: counted - 1,
      notice,
    });
  };

  if (err instanceof BudgetSpent) {
    log.warn(about, 'A message waits for the budget.');
    return wait('budget', err.until.getTime() - Date.now(), 0);
  }
  if (isWorthWaitingFor(err)) {
    log.error(about, 'A message waits until the trouble is over.');
    const ageMs = items[0]?.ageMs ?? 0;
    const retryAfterMs = err instanceof ModelError ? (err.retryAfterMs ?? 0) : 0;
    // A server that sends Retry-After is overloaded. It may answer a small probe, which would then prove nothing.
    const isSuspect = err instanceof ModelError && retryAfterMs === 0 && items[0]?.reason === 'outage';
    // The chat model's health says nothing about the transcriber's, so a recording gets the benefit of the doubt.
    const isYoungVoice =
      err instanceof ModelError &&
      err.trouble === 'outage' &&
      ageMs < limits.retryMs * VOICE_PATIENCE &&
      items.some(({ message }) => message.content.type === 'audio');
    const isItsFault = isSuspect && !isYoungVoice && (await modelAnswers(services, stepLog));
    const needsAdmin = err instanceof ModelError && err.trouble === 'account';
    return wait(
      'outage',
      Math.max(limits.retryMs * PAUSE_FACTORS.least, ageMs / 4, retryAfterMs),
      isItsFault ? FAULT : 0,
      needsAdmin ? modelAdvice(actor, 'refused', await findAdmins(db, stepLog.app.business)) : undefined,
    );
  }
  log.error(about, 'A turn failed.');
  if (items.length > 1) return separate(chatContext, items);
  // After the last attempt there is nothing to wait for.
  const counted = (items[0]?.attempts ?? 0) + FAULT;
  const pauseMs = counted < MAX_ATTEMPTS ? backoffMs(Math.floor(counted / FAULT), limits.retryMs) : 0;
  return countAgainst(chatContext, items, FAULT - 1, pauseMs);
}

/** Notes each distinct error once. Only model, Graph and budget errors have messages that are free of secrets. */
async function noteInTrace(stepLog: StepLog, err: unknown): Promise<void> {
  const isSafe = isRemote(err) || err instanceof BudgetSpent;
  const message = isSafe ? (err as Error).message : 'An unforeseen fault. The log has its details.';
  await stepLog.act(`fault ${message}`, async () => ({ status: 'refused', code: 'conflict', message }));
}

export function parkNotice(locale: string, reason: ParkReason): string {
  return say(locale, TEXTS.parked[reason]);
}

function isRemote(error: unknown): boolean {
  return error instanceof ModelError || error instanceof GraphError;
}

export function isWorthWaitingFor(error: unknown): boolean {
  if (error instanceof GraphError) return error.remedy === 'fix_account' || error.remedy === 'slow_down';
  return error instanceof ModelError && (error.trouble === 'outage' || error.trouble === 'account');
}

/** Probes the model. A message that it always fails on looks like an outage, and would block its chat for good. */
async function modelAnswers({ model }: WorkerServices, stepLog: StepLog): Promise<boolean> {
  if (!model) return true;
  const request = {
    instructions: 'Write "ok".',
    tools: [],
    messages: [{ role: 'user' as const, text: 'Are you there?' }],
  };
  try {
    await stepLog.payFor(stepLog.id, `probe ${randomUUID()}`, () => model.reply(request));
    return true;
  } catch (error) {
    if (error instanceof ModelError || error instanceof BudgetSpent) return false;
    throw error;
  }
}
