// Plain words such as "taxi 18.40", which the books may explain so well that no model is needed.
import type { ActionCall, Result } from '../actions/action.js';
import { findAction } from '../actions/lookup.js';
import type { Tx } from '../db/database.js';
import type { Assistant, Background, Offer, Turn, UserMessage } from './assistant.js';
import { runIntent, toAnswer } from './commands-and-buttons.js';
import type { Answer } from './converse.js';
import { awaitsAnswer, remember } from './memory.js';
import { toReplies } from './reply.js';
import { TurnState } from './turn-state.js';

type Asking = Turn & { db: Tx; assistant: Assistant };

/**
 * Undefined unless every message is beyond doubt. A standing fact such as "my amounts are net" is for a model to apply.
 * The writes take the same way as a model's, so a retry that goes to the model after all books nothing again.
 */
export async function answerIfPlain(
  turn: Asking,
  messages: UserMessage[],
  background: Background,
): Promise<Answer | undefined> {
  const { memories, facts, inDoubt = [] } = background;
  if (facts.length > 0 || inDoubt.length > 0 || awaitsAnswer(memories.at(-1))) return undefined;
  const plain = [];
  for (const message of messages) {
    const call = await recognise(turn, message);
    const action = call && 'action' in call && findAction(turn.app, turn.actor, call.action);
    if (!action) return undefined;
    plain.push({ action, input: call.input, message });
  }
  const state = new TurnState(turn, messages, background);
  const runCall = state.openStep();
  for (const [place, { action, input, message }] of plain.entries())
    await runCall(`plain ${place}`, action, input, message);
  const { results } = state;
  // A model can put a refusal into words, or mend it.
  if (results.some(({ status }) => status === 'refused')) return undefined;
  return { replies: toReplies(turn.actor.locale, results), memory: remember(state, []) };
}

/** For an installation that has no model. `isWhole` is false when some message meant nothing to it. */
export async function answerWithoutModel(
  turn: Asking,
  messages: UserMessage[],
): Promise<Answer & { isWhole: boolean }> {
  const results: Result[] = [];
  for (const [place, message] of messages.entries()) {
    const intent = await recognise(turn, message);
    if (intent) results.push(await runIntent(turn, message, intent, place));
  }
  const [first] = messages;
  const answer = first && results.length > 0 ? toAnswer(turn, first, ...results) : { replies: [] };
  return { ...answer, isWhole: results.length === messages.length };
}

/** A message that points at another may correct it, and a forwarded one is someone else's. */
async function recognise(
  { assistant, db, app, actor }: Asking,
  { text, at, pointer, forwarded, shared, file }: UserMessage,
): Promise<ActionCall | Offer | undefined> {
  if (pointer || forwarded || shared || file) return undefined;
  const ctx = { tx: db, actor, business: app.business, catalog: app.catalog, at: new Date(at) };
  for (const recogniser of assistant.recognisers ?? []) {
    const intent = await recogniser(ctx, text);
    if (intent) return intent;
  }
  return undefined;
}
