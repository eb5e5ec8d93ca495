// Whether a paper shows money coming in or going out.
import { fold } from '../language/fold.js';
import type { Receipt } from './receipt.js';

export type Direction = 'in' | 'out';

const LEGAL_FORM = /^(inc|llc|ltd|limited|corp|co|company|plc|gmbh|ug|ag|kg|gbr|ek|sa|sl|srl|sas|ltda|me|mei|bv|the)$/;

/** Undefined when the person has to be asked. `business` is its own name, where it has given one. */
export function directionOf({ kind, payer, payee, direction }: Receipt, business?: string): Direction | undefined {
  const [isPayer, isPayee] = [payer, payee].map((name) => isSameName(name ?? '', business ?? ''));
  // Between its own accounts, a business neither earns nor spends.
  if (isPayer && isPayee) return undefined;
  const printed = isPayer ? 'out' : isPayee ? 'in' : undefined;
  if (printed && direction && printed !== direction) return undefined;
  return printed ?? direction ?? (kind === 'proof_of_payment' ? undefined : 'out');
}

/** "Acme" is "ACME GmbH", and not "Acme Roofing": a wrong match would turn the money around. */
function isSameName(one: string, other: string): boolean {
  const [a, b] = [one, other].map((name) =>
    (
      fold(name)
        .replaceAll('.', '')
        .match(/[\p{L}\p{N}]+/gu) ?? []
    )
      .filter((word) => !LEGAL_FORM.test(word))
      .join(''),
  );
  return a !== '' && a === b;
}
