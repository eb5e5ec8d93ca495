// Who a line is to or from, in a form that stays the same from month to month.
import { nameWords } from '../../../core/i18n/names.js';
import { word } from '../../../core/i18n/words/index.js';

const MONTH = new RegExp(`^${word('months')}$`, 'iu');
/** Stands where the shop's name would. */
const PAYMENT_SERVICE = /^(paypal|klarna|adyen|mollie|payone|worldline)\b/i;
/** Banks put these on lines of every kind, so a rule must not rest on them. */
const FILLER = new Set(
  plainWords(`card payment purchase debit credit direct transfer online visa mastercard sepa pos ach upi pix to from for \
ref check cheque invoice karte kartenzahlung zahlung lastschrift überweisung gutschrift rechnung re nr an von für pago \
pagamento compra tarjeta cartão transferencia recibo boleto factura fatura de en em para paypal pp`),
);

export interface Named {
  party?: string | null;
  text?: string | null;
}

/** Without case, accents and legal form. Banks spell Müller as Mueller. */
export function plainWords(text: string): string[] {
  return nameWords(text.replace(/\.(?=\S{3})/g, ' ')).map((each) => each.replace(/([aou])e/g, '$1'));
}

/** The party. Without one it is the text, less what changes each time. Empty when the line names nobody. */
export function payeeOf({ party, text }: Named): string {
  if (party && !PAYMENT_SERVICE.test(party)) return party.trim();
  const parts = (text ?? '').split(/[\s*/,:]+/);
  return parts.filter((part) => !/\d/.test(part) && !MONTH.test(part) && payeeWords(part).length > 0).join(' ');
}

export function payeeWords(payee: string): string[] {
  return plainWords(payee).filter((each) => !FILLER.has(each));
}

/** A rule's name covers a payee who has all of its words: "Shell" covers "SHELL OIL HOUSTON". */
export function covers(name: string[], payee: string[]): boolean {
  return name.length > 0 && name.every((each) => payee.includes(each));
}
