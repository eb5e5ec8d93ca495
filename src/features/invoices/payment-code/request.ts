// How to pay an amount, for a chat. A customer cannot scan their own screen, so the details also come as text.
import type { Tx } from '../../../core/db/database.js';
import type { NewFile } from '../../../core/files/store.js';
import { formatMoney } from '../../../core/i18n/format.js';
import { say } from '../../../core/i18n/translate.js';
import { payeeOf, readInvoiceSettings } from '../issuer.js';
import { TEXTS } from '../texts.js';
import { type AmountDue, modulesOf, type PaymentCode, paymentCodeFor } from './codes.js';
import { accountLines, labelled } from './lines.js';

const PIXELS_PER_MODULE = 12;

export interface PaymentRequest {
  /** Lines to copy into a banking app. */
  text: string;
  /** The code as a PNG, where the business has an account for a scheme in that currency. */
  picture?: NewFile;
}

/** Undefined where nothing is due, or the business has given no way to pay it. It needs no address on file. */
export async function paymentRequest(tx: Tx, due: AmountDue, locale: string): Promise<PaymentRequest | undefined> {
  const details = await detailsOf(tx, due, locale);
  return details && { text: details.text, picture: details.code && (await pictureOf(details.code)) };
}

/** The same without the picture, so it is quick enough for a transaction. */
export async function paymentText(tx: Tx, due: AmountDue, locale: string): Promise<string | undefined> {
  return (await detailsOf(tx, due, locale))?.text;
}

async function detailsOf(
  tx: Tx,
  due: AmountDue,
  locale: string,
): Promise<{ text: string; code?: PaymentCode } | undefined> {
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
  return { text: lines.join('\n'), code };
}

async function pictureOf(code: PaymentCode): Promise<NewFile> {
  const { renderAsync } = await import('@resvg/resvg-js');
  const { size, data } = modulesOf(code);
  const squares = data.flatMap((row, y) => row.map((isDark, x) => (isDark ? `M${x} ${y}h1v1h-1z` : '')));
  const svg = `<svg xmlns="http://www.w3.org/2000/svg" width="${size}" height="${size}"><path d="${squares.join('')}"/></svg>`;
  const picture = await renderAsync(svg, {
    background: '#fff',
    fitTo: { mode: 'zoom', value: PIXELS_PER_MODULE },
    font: { loadSystemFonts: false },
  });
  return { name: `${code.scheme}.png`, mimeType: 'image/png', bytes: picture.asPng() };
}
