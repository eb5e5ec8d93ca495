// What an invoice's PDF and its XML say in the same words.
import { formatDate, formatMoney, formatPercent } from '../../core/i18n/format.js';
import { Exact } from '../../core/i18n/numerals.js';
import { say } from '../../core/i18n/translate.js';
import type { InvoiceSnapshot } from './snapshot.js';
import { TEXTS } from './texts.js';

export function titleOf({ kind, locale, number }: InvoiceSnapshot): string {
  return [say(locale, TEXTS.pdfTitles[kind]), number].filter(Boolean).join(' ');
}

export function amountDue({ gross, paid = '0', deposits = [] }: InvoiceSnapshot): string {
  return Exact.sub(gross, Exact.sum(paid, ...deposits.map((deposit) => deposit.gross))).toFixed();
}

export function remarkOn({ kind, earlier, locale, subject }: InvoiceSnapshot): string | undefined {
  if (kind === 'draft') return say(locale, TEXTS.pdf.draft);
  if (kind === 'quote') return subject;
  const words = kind === 'credit_note' ? TEXTS.pdf.cancels : TEXTS.pdf.replaces;
  return earlier && say(locale, words, { number: earlier.number, date: formatDate(earlier.date, locale) });
}

export function depositLabel(
  { locale, currency }: InvoiceSnapshot,
  { date, gross, tax, rate }: NonNullable<InvoiceSnapshot['deposits']>[number],
): string {
  return say(locale, Number(tax) === 0 ? TEXTS.pdf.deposit : TEXTS.pdf.taxedDeposit, {
    date: formatDate(date, locale),
    net: formatMoney(Exact.sub(gross, tax).toFixed(), currency, locale),
    rate: formatPercent(rate, locale),
    tax: formatMoney(tax, currency, locale),
  });
}

export function paymentTerms(snapshot: InvoiceSnapshot): string {
  const { locale, number = '', currency, dueDate = snapshot.date } = snapshot;
  const amount = amountDue(snapshot);
  if (Number(amount) <= 0) return say(locale, TEXTS.pdf.nothingDue);
  const blanks = { number, amount: formatMoney(amount, currency, locale), date: formatDate(dueDate, locale) };
  return say(locale, TEXTS.pdf.pay, blanks);
}
