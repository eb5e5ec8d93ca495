// Turns what an action returns or throws into the result that its caller gets.

import type { Actor } from '../auth/actor.js';
import { MissingRecord, type Refusal } from '../refusal.js';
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
  const { code, message, field } = refusal;
  return {
    status: 'refused',
    code,
    message,
    ...(field && { field }),
    ...(refusal instanceof MissingRecord && { missing: refusal.table }),
  };
}
