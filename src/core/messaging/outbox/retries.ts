// What becomes of an outgoing message after a failure, whether Meta said so at once or in a later status.

import { backoffMs } from '../../jobs/backoff.js';
import type { GraphError } from '../graph.js';
import type { WorkerServices } from '../services.js';
import type { Attachment, OutgoingMessage } from '../types.js';

export const WINDOW_CLOSED = 131047;
/** For failures that may lie with the message. Rate limits, outages and a broken account are waited out. */
const MAX_ATTEMPTS = 12;
/** An outage or rate limit counts for at most this many attempts, so that some are left when it is over. */
const MAX_WAITED_ATTEMPTS = 6;
/** For a file, which later messages must not wait long for: 15 seconds by default. */
const MAX_FILE_ATTEMPTS = 5;
export const MAX_PAUSE_FACTOR = 300;
/** The longest wait for a status, in multiples of `statusWaitMs`. By default all attempts then span three hours. */
export const MAX_STATUS_WAITS = 90;

export interface Failed {
  userId: number;
  message: OutgoingMessage;
  attempts: number;
  otherForm: boolean;
  nudge: boolean;
}

export interface Patch {
  state: 'queued' | 'sending' | 'failed' | 'cancelled';
  errorCode: number | null;
  dueAt?: Date;
  attempts?: number;
  otherForm?: boolean;
}

export function attachmentOf(message: OutgoingMessage): Attachment | undefined {
  return message.type === 'file' ? message : 'document' in message ? message.document : undefined;
}

/**
 * Whether this message may be one that cannot go while others can. A fault in payment or a restriction may stop
 * templates alone, and Meta's media service may fail by itself. It is at fault if Meta answers otherwise.
 */
export function isSuspect({ message, attempts }: Failed, { remedy }: GraphError): boolean {
  if (remedy === 'fix_account') return message.type === 'template';
  const isFault = remedy === 'retry' || remedy === 'await_status';
  return isFault && attachmentOf(message) !== undefined && attempts >= MAX_FILE_ATTEMPTS;
}

export function afterFailure(
  { limits, log }: WorkerServices,
  item: Failed,
  { remedy, code, message }: GraphError,
  isItsFault: boolean,
): Patch {
  const { retryMs, statusWaitMs } = limits;
  const errorCode = code ?? null;
  if (item.message.type === 'voice') {
    log.warn(
      { user: item.userId, code },
      `A reply went as text alone, because its voice note was not sent. ${message}`,
    );
    return { state: 'cancelled', errorCode };
  }
  const later = (ms: number, state: Patch['state'] = 'queued'): Patch => ({
    state,
    errorCode,
    dueAt: new Date(Date.now() + ms),
  });
  const backOff = (factor: number): Patch =>
    later(backoffMs(item.attempts, retryMs, retryMs * MAX_PAUSE_FACTOR, factor));
  const waitOut = (factor: number): Patch => ({
    ...backOff(factor),
    attempts: Math.min(item.attempts, MAX_WAITED_ATTEMPTS),
  });
  const mayRetry = item.attempts < MAX_ATTEMPTS;
  const patches: Record<typeof remedy, Patch | false> = {
    retry: code === undefined ? waitOut(2) : mayRetry && backOff(2),
    slow_down: waitOut(2),
    slow_down_recipient: waitOut(4),
    fix_account: waitOut(4),
    // It stays `sending`, so that a status can still settle it.
    await_status: mayRetry && later(backoffMs(item.attempts, statusWaitMs, statusWaitMs * MAX_STATUS_WAITS), 'sending'),
    // The outbox sees the error code and holds the message until the 24-hour window opens.
    use_template: mayRetry && !item.nudge && later(0),
    try_other_number: !item.otherForm && { ...later(0), otherForm: true },
    give_up: false,
  };
  const patch = (!isItsFault && patches[remedy]) || { state: 'failed', errorCode };
  const level = patch.state === 'failed' || remedy === 'fix_account' ? 'error' : 'warn';
  const fate = patch.state === 'failed' ? 'is given up' : 'waits';
  log[level]({ user: item.userId, code }, `A message was not sent and ${fate}. ${message}`);
  return patch;
}
