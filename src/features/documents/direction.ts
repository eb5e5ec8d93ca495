// Whether a document shows money coming in or going out.
import { nameWords } from '../../core/i18n/names.js';
import type { Receipt } from './receipt.js';

type Direction = 'in' | 'out';

/** Between its own accounts, a business neither earns nor spends. */
export function isOwnTransfer({ kind, payer, payee }: Receipt, business = ''): boolean {
  return kind === 'proof_of_payment' && [payer, payee].every((name) => isSameName(name ?? '', business));
}

/** Undefined when the person has to be asked. `business` is its own name, where it has given one. */
export function directionOf({ kind, payer, payee, direction }: Receipt, business?: string): Direction | undefined {
  const [isPayer, isPayee] = [payer, payee].map((name) => isSameName(name ?? '', business ?? ''));
  if (isPayer && isPayee) return undefined;
  const printed = isPayer ? 'out' : isPayee ? 'in' : undefined;
  if (printed && direction && printed !== direction) return undefined;
  return printed ?? direction ?? (kind === 'proof_of_payment' ? undefined : 'out');
}

/** "Acme" is "ACME GmbH", and not "Acme Roofing": a wrong match would turn the money around. */
function isSameName(one: string, other: string): boolean {
  const [a, b] = [one, other].map((name) => nameWords(name).join(''));
  return a !== '' && a === b;
}
