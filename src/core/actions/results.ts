// Turns what an action returns or throws into the result that its caller gets.

import type { Actor } from '../auth/actor.js';
import { type Label, say } from '../i18n/translate.js';
import { MissingRecord, type Refusal } from '../refusal.js';
import { TEXTS } from '../texts.js';
import type { Action, Done, Outcome, Refused, Request } from './action.js';

export function done(action: Action, { data, card, answer, records = [], foreignText = false, files }: Outcome): Done {
  const lines = card ? [`✅ *${card.done}*`, ...card.lines, ...(card.notes ?? [])] : [answer?.text ?? ''];
  const wrote = action.risk !== 'read';
  const { basis, isFinal } = answer ?? {};
  return { status: 'done', data, text: lines.join('\n'), wrote, basis, isFinal, records, foreignText, files };
}

/** The result of `run`. With a `plan`, it is pending until the `complete` step has run. */
export function begun(action: Action, outcome: Outcome & { plan?: unknown }, actor: Actor, request: Request): Done {
  const { plan } = outcome;
  return { ...done(action, outcome), ...(plan !== undefined && { pending: { plan, actor, request } }) };
}

export function refused(refusal: Refusal): Refused {
  const { code, message, plain, field } = refusal;
  return {
    status: 'refused',
    code,
    message,
    ...(plain && { plain }),
    ...(field && { field }),
    ...(refusal instanceof MissingRecord && { missing: refusal.table }),
  };
}

/**
 * The only way from a refusal into a chat. A message may hold column keys and advice for a model, so a person gets the
 * plain words, or else a general text for its code. A program gets the exact reason.
 */
export function reasonFor(
  { kind, locale }: Actor,
  refusal: Pick<Refused, 'code' | 'message' | 'plain'>,
  general: Label = TEXTS.reasons[refusal.code],
): string {
  return kind === 'user' ? say(locale, refusal.plain ?? general) : refusal.message;
}
