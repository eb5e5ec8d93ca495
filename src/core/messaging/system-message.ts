// Work that a chat takes up with no message from its user. It is queued as a message, and so has the same guarantees.
import type { ActionCall } from '../actions/action.js';
import type { Tx } from '../db/database.js';
import type { IncomingMessage } from './types.js';

/** An action to run, or words for the agents, or neither: then the heading is the whole message. */
export interface SystemMessage {
  heading: string;
  wish?: ActionCall;
  text?: string;
  /** Data that came with it from outside, and so someone else's words. */
  shared?: string;
  /** What "today" means to it, in Unix milliseconds. */
  at: number;
}

/** Once for each key. `errand` is its stored name. */
export async function queueSystemMessage(tx: Tx, userId: number, key: string, message: SystemMessage): Promise<void> {
  const { at, ...content } = message;
  const id = `errand:${key}`;
  const payload: IncomingMessage = { id, sentAt: at, from: {}, content: { type: 'errand', ...content } };
  await tx.$executeRaw`
    INSERT INTO inbox (key, kind, payload, user_id) VALUES (${id}, 'message', ${JSON.stringify(payload)}::jsonb, ${userId})
    ON CONFLICT (key) DO NOTHING`;
}
