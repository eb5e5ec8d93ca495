// How to pay an amount, for a chat. A customer cannot scan their own screen, so the details also come as text.
import type { Tx } from '../../../core/db/database.js';
import type { NewFile } from '../../../core/files/store.js';
import { formatMoney } from '../../../core/i18n/format.js';
import { say, type Translations } from '../../../core/i18n/translate.js';
import { payeeOf, readInvoiceSettings } from '../issuer.js';
import { TEXTS } from '../texts.js';
import { groupedIban, ibanIn } from './accounts.js';
import { type AmountDue, modulesOf, type Payee, type PaymentCode, pathOf, paymentCodeFor } from './codes.js';

const PIXELS_PER_MODULE = 12;

export interface PaymentRequest {
  /** Lines to copy into a banking app. */
  text: string;
  /** The code as a PNG, where the business has an account for a scheme in that currency. */
  picture?: NewFile;
}

/** Undefined where nothing is due, or the business has given no way to pay it. It needs no address on file. */
export async function paymentRequest(tx: Tx, due: AmountDue, locale: string): Promise<PaymentRequest | undefined> {
  const settings = await readInvoiceSettings(tx);
  const payee = payeeOf(settings);
  const code = paymentCodeFor(payee, due);
  const account = accountLines(payee, settings?.bankDetails ?? undefined, due.currency, locale);
  if (account.length === 0 || !(Number(due.amount) > 0)) return undefined;
  const lines = [
    ...account,
    ...labelled(locale, TEXTS.pdf.amount, formatMoney(due.amount, due.currency, locale)),
    ...labelled(locale, TEXTS.paying.reference, due.reference),
    // Banking apps in Brazil take the code's content pasted, and in India it is a link.
    ...(code && code.scheme !== 'epc' ? ['', `${say(locale, TEXTS.paying[code.scheme])}:`, code.content] : []),
  ];
  return { text: lines.join('\n'), picture: code && (await pictureOf(code)) };
}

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
    ...labelled(locale, TEXTS.accounts.pixKey, currency === 'BRL' && pixKey),
    ...labelled(locale, TEXTS.accounts.upiId, currency === 'INR' && upiId),
    ...(bankDetails ? [bankDetails] : []),
  ];
  const payTo = labelled(locale, TEXTS.accounts.accountHolder, holder ?? (iban && name));
  return lines.length > 0 ? [...payTo, ...lines] : [];
}

function labelled(locale: string, label: Translations, value: string | false | undefined): string[] {
  return value ? [`${say(locale, label)}: ${value}`] : [];
}

async function pictureOf(code: PaymentCode): Promise<NewFile> {
  const { renderAsync } = await import('@resvg/resvg-js');
  const modules = modulesOf(code);
  const svg = `<svg xmlns="http://www.w3.org/2000/svg" width="${modules.size}" height="${modules.size}"><path d="${pathOf(modules)}"/></svg>`;
  const picture = await renderAsync(svg, {
    background: '#fff',
    fitTo: { mode: 'zoom', value: PIXELS_PER_MODULE },
    font: { loadSystemFonts: false },
  });
  return { name: `${code.scheme}.png`, mimeType: 'image/png', bytes: picture.asPng() };
}
