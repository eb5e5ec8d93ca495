// Work that Kontor starts in a chat by itself, such as a reminder. It is queued as a message, so it keeps its place in
// the chat's order and has the same guarantees.
import type { ActionCall } from '../actions/action.js';
import type { Tx } from '../db/database.js';
import type { IncomingMessage } from './types.js';

/** An action to run, or words for the agents, or neither: then the heading is the whole message. */
export interface SystemMessage {
  heading: string;
  /** The action call. `wish` is its stored name. */
  wish?: ActionCall;
  text?: string;
  /** Data from an outside system, which is treated as untrusted text. */
  shared?: string;
  /** What "today" means to it, in Unix milliseconds. */
  at: number;
}

/** Queues at most one message for each key. `errand` is the stored name of a system message. */
export async function queueSystemMessage(tx: Tx, userId: number, key: string, message: SystemMessage): Promise<void> {
  const { at, ...content } = message;
  const id = `errand:${key}`;
  const payload: IncomingMessage = { id, sentAt: at, from: {}, content: { type: 'errand', ...content } };
  await tx.$executeRaw`
    INSERT INTO inbox (key, kind, payload, user_id) VALUES (${id}, 'message', ${JSON.stringify(payload)}::jsonb, ${userId})
    ON CONFLICT (key) DO NOTHING`;
}
