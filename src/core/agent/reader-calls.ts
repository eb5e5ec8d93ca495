// Runs the action calls that the reader made from a turn's files and contacts, in the order they were sent.
import type { ActionCall, Result } from '../actions/action.js';
import { findAction } from '../actions/lookup.js';
import { runAction } from '../actions/runner.js';
import type { Memory, Turn, UserMessage } from './assistant.js';
import { recount } from './memory.js';
import { shorten } from './prompt.js';

/** `message.text` is how later turns remember it, so it holds no word of a file. */
export interface ReaderCalls {
  message: UserMessage;
  calls: ActionCall[];
}

export async function runReaderCalls(turn: Turn, all: ReaderCalls[]): Promise<{ results: Result[]; memory?: Memory }> {
  const results: Result[] = [];
  const did: string[] = [];
  for (const { message, calls } of all) {
    for (const [place, call] of calls.entries()) {
      const key = `${call.action} ${place}`;
      const isRead = findAction(turn.app, turn.actor, call.action)?.risk === 'read';
      const once = isRead ? undefined : { requestId: message.id, key };
      const request = { ...call, at: message.at, messageId: message.id, once };
      const result = await turn.act(`${message.id} ${key}`, (tx) => runAction(tx, turn.app, turn.actor, request));
      results.push(result);
      did.push(`${call.action} ${recount(result)}`);
    }
  }
  const said = all.map(({ message }) => shorten(message.text));
  return { results, memory: all.length > 0 ? { said, did, answered: '' } : undefined };
}
