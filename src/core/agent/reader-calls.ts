// What the reader made of a turn's files and contacts goes through the door here, in the order they were sent.
import type { ActionCall, Result } from '../actions/action.js';
import { findAction } from '../actions/lookup.js';
import { runAction } from '../actions/runner.js';
import type { Memory, Turn, UserMessage } from './assistant.js';
import { recount } from './memory.js';
import { shorten } from './prompt.js';

/** `message.text` is how later turns remember it, so it holds no word of a file. */
export interface ReaderCalls {
  message: UserMessage;
  wishes: ActionCall[];
}

export async function runReaderCalls(turn: Turn, all: ReaderCalls[]): Promise<{ results: Result[]; memory?: Memory }> {
  const results: Result[] = [];
  const did: string[] = [];
  for (const { message, wishes } of all) {
    for (const [place, wish] of wishes.entries()) {
      const key = `${wish.action} ${place}`;
      const isRead = findAction(turn.app, turn.actor, wish.action)?.risk === 'read';
      const once = isRead ? undefined : { requestId: message.id, key };
      const request = { ...wish, at: message.at, messageId: message.id, once };
      const result = await turn.act(`${message.id} ${key}`, (tx) => runAction(tx, turn.app, turn.actor, request));
      results.push(result);
      did.push(`${wish.action} ${recount(result)}`);
    }
  }
  const said = all.map(({ message }) => shorten(message.text));
  return { results, memory: all.length > 0 ? { said, did, answered: '' } : undefined };
}
