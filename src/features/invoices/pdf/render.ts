// Typesets an invoice, a credit note, a draft or a quote, in the sandbox.
import { formatDate, formatDateRange, formatMoney, formatNumber, formatPercent } from '../../../core/i18n/format.js';
import { Exact } from '../../../core/i18n/numerals.js';
import { say } from '../../../core/i18n/translate.js';
import { toCii } from '../e-invoice/cii.js';
import { isEInvoice } from '../e-invoice/missing.js';
import type { InvoiceSnapshot } from '../snapshot.js';
import { exemptionOf } from '../tax-category.js';
import { TEXTS } from '../texts.js';
import { amountDue, depositLabel, paymentTerms, remarkOn, titleOf } from '../wording.js';
import {
  addressee,
  BODY,
  type Fact,
  type Listing,
  listing,
  paragraph,
  payment,
  QUIET,
  STRONG,
  writeLetter,
} from './layout.js';
import type { Assets } from './typeset.js';

const RATE_COLUMN = 3;

export default function renderPdf(snapshot: InvoiceSnapshot & Assets): Promise<Uint8Array> {
  const { kind, locale, currency, number } = snapshot;
  // The German for a credit note is not "Gutschrift", which in tax law is an invoice that the customer writes.
  const heading = say(locale, TEXTS.pdfTitles[kind]);
  const xml = isEInvoice(snapshot) ? toCii(snapshot) : undefined;
  return writeLetter({ ...snapshot, heading, title: titleOf(snapshot), xml }, (sheet) => {
    addressee(
      sheet,
      locale,
      [kind === 'quote' ? TEXTS.pdf.customer : TEXTS.pdf.buyer, snapshot.buyer],
      factsOf(snapshot),
    );
    paragraph(sheet, [[remarkOn(snapshot), STRONG]]);
    listing(sheet, listingOf(snapshot));
    const reason = commonReason(snapshot);
    paragraph(sheet, [
      [taxStillDue(snapshot), QUIET],
      [snapshot.pricesIncludeTax && hasTax(snapshot) ? say(locale, TEXTS.pdf.included) : undefined, QUIET],
      [reason && snapshot.seller.legalNote?.includes(reason) ? undefined : reason, BODY],
      [snapshot.notes, BODY],
    ]);
    if (kind === 'quote' || kind === 'credit_note') return;
    const due = { amount: amountDue(snapshot), currency, reference: number };
    const request = kind === 'invoice' ? paymentTerms(snapshot) : undefined;
    if (Number(due.amount) > 0) payment(sheet, snapshot, due, request);
    else paragraph(sheet, [[request, BODY]]);
  });
}

function factsOf({
  kind,
  locale,
  number,
  date,
  dueDate,
  serviceFrom,
  serviceUntil,
  currency,
}: InvoiceSnapshot): Fact[] {
  const service = serviceFrom === serviceUntil ? TEXTS.pdf.serviceDate : TEXTS.pdf.servicePeriod;
  return [
    [TEXTS.pdf.number, number],
    [TEXTS.pdf.date, formatDate(date, locale)],
    [service, kind === 'quote' ? undefined : formatDateRange(serviceFrom, serviceUntil, locale)],
    [TEXTS.pdf.due, dueDate && formatDate(dueDate, locale)],
    [TEXTS.pdf.currency, currency],
  ];
}

function listingOf(snapshot: InvoiceSnapshot): Listing {
  const { locale, currency } = snapshot;
  const { description, quantity, price, rate, amount } = TEXTS.pdf;
  const shown = (cells: string[]): string[] => (hasTax(snapshot) ? cells : cells.toSpliced(RATE_COLUMN, 1));
  const isSaidOnce = commonReason(snapshot) !== undefined;
  return {
    head: shown([description, quantity, price, rate, amount].map((words) => say(locale, words))),
    textColumn: 0,
    rows: snapshot.lines.map((line) => ({
      cells: shown([
        line.description,
        [formatNumber(line.quantity, locale, 10), line.unit].filter(Boolean).join(' '),
        priceText(line.price, currency, locale),
        formatPercent(line.rate, locale),
        formatMoney(line.amount, currency, locale),
      ]),
      note: isSaidOnce ? undefined : exemptionOf(snapshot, line)?.reason,
    })),
    totals: totalsOf(snapshot).map(([label, sum]) => [label, formatMoney(sum, currency, locale)]),
  };
}

/** A price may be finer than a cent, and every digit of it counts towards the amount beside it. */
function priceText(price: string, currency: string, locale: string): string {
  const digits = new Exact(price).decimalPlaces();
  if (digits <= 4) return formatMoney(price, currency, locale);
  const format = new Intl.NumberFormat(locale, { style: 'currency', currency, maximumFractionDigits: digits });
  return format.format(price as Intl.StringNumericLiteral);
}

function totalsOf(snapshot: InvoiceSnapshot): Listing['totals'] {
  const { locale, currency, paid, deposits = [] } = snapshot;
  const rows: Listing['totals'] = [];
  if (hasTax(snapshot)) {
    rows.push([say(locale, TEXTS.pdf.net), snapshot.net]);
    for (const { rate, gross, tax } of snapshot.taxes) {
      const base = formatMoney(Exact.sub(gross, tax).toFixed(), currency, locale);
      rows.push([say(locale, TEXTS.pdf.tax, { rate: formatPercent(rate, locale), base }), tax]);
    }
  }
  rows.push([say(locale, TEXTS.pdf.total), snapshot.gross]);
  for (const deposit of deposits) rows.push([depositLabel(snapshot, deposit), `-${deposit.gross}`]);
  if (paid) rows.push([say(locale, TEXTS.pdf.paid), `-${paid}`]);
  if (paid || deposits.length > 0) rows.push([say(locale, TEXTS.pdf.rest), amountDue(snapshot)]);
  return rows;
}

/** The customer has claimed the deposits' tax already, and may claim only the rest. */
function taxStillDue({ locale, currency, gross, net, deposits = [] }: InvoiceSnapshot): string | undefined {
  const taken = Exact.sum(0, ...deposits.map(({ tax }) => tax));
  if (taken.isZero()) return undefined;
  const tax = Exact.sub(gross, net).minus(taken);
  const rest = Exact.sub(gross, Exact.sum(...deposits.map((deposit) => deposit.gross))).minus(tax);
  const money = (amount: typeof tax): string => formatMoney(amount.toFixed(), currency, locale);
  return say(locale, TEXTS.pdf.afterDeposits, { net: money(rest), tax: money(tax) });
}

/** Why no line has tax, where that is the same for all. */
function commonReason(snapshot: InvoiceSnapshot): string | undefined {
  const reasons = new Set(snapshot.lines.map((line) => exemptionOf(snapshot, line)?.reason));
  return reasons.size === 1 ? [...reasons][0] : undefined;
}

function hasTax({ taxes }: InvoiceSnapshot): boolean {
  return taxes.some(({ rate }) => Number(rate) !== 0);
}
