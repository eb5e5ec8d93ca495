// The details to pay by, as lines of text.
import { say, type Translations } from '../../../core/i18n/translate.js';
import { TEXTS } from '../texts.js';
import { groupedIban, ibanIn, pixKeyIn, upiIdIn } from './accounts.js';
import type { Payee } from './codes.js';

/** The accounts that take this currency. The business's own words come last, and what they say is not repeated. */
export function accountLines(
  payee: Payee,
  bankDetails: string | undefined,
  currency: string,
  locale: string,
): string[] {
  const { holder, name, iban, bic, pixKey, upiId } = payee;
  const lines = [
    ...labelled(locale, TEXTS.accounts.iban, iban && iban !== ibanIn(bankDetails ?? '') && groupedIban(iban)),
    ...labelled(locale, TEXTS.accounts.bic, iban && bic && !bankDetails?.includes(bic) && bic),
    ...labelled(locale, TEXTS.accounts.pixKey, currency === 'BRL' && pixKey !== pixKeyIn(bankDetails ?? '') && pixKey),
    ...labelled(locale, TEXTS.accounts.upiId, currency === 'INR' && upiId !== upiIdIn(bankDetails ?? '') && upiId),
    ...(bankDetails ? [bankDetails] : []),
  ];
  const payTo = labelled(locale, TEXTS.accounts.accountHolder, holder ?? (iban && name));
  return lines.length > 0 ? [...payTo, ...lines] : [];
}

export function labelled(locale: string, label: Translations, value: string | false | undefined): string[] {
  return value ? [`${say(locale, label)}: ${value}`] : [];
}
