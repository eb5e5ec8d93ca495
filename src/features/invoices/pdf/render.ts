// Typesets an invoice, a credit note or a draft, in the sandbox. The same snapshot always gives the same bytes.
import { buffer } from 'node:stream/consumers';
import PDFDocument from 'pdfkit';
import { formatDate, formatDateRange, formatMoney, formatNumber, formatPercent } from '../../../core/i18n/format.js';
import { Exact } from '../../../core/i18n/numerals.js';
import { say, type Translations } from '../../../core/i18n/translate.js';
import type { InvoiceSnapshot, Party } from '../snapshot.js';
import { TEXTS } from '../texts.js';
import { FONT_FILES } from './fonts.js';
import { type Cell, Sheet, type Style, type Text } from './sheet.js';

const LETTER_REGIONS = /-(US|CA|MX|CO|CL|VE|PH|PR|CR|DO|GT|SV|PA|NI)$/;
/** Two letters for the country, as every European VAT number has. */
const VAT_ID = /^[A-Z]{2} ?[A-Z]{0,2}\d/;

const [INK, GREY, ACCENT, TINT, RULE] = ['#1c2430', '#5d6775', '#1f4466', '#eef2f6', '#d5dbe2'];
const BODY: Style = { size: 9, color: INK };
const STRONG: Style = { ...BODY, bold: true };
const QUIET: Style = { size: 8.5, color: GREY };
const LABEL: Style = { size: 8, color: ACCENT, bold: true };
const SMALL: Style = { size: 7.5, color: GREY };
const GAP = 14;
const INSET = 8;

export default async function renderPdf(snapshot: InvoiceSnapshot): Promise<Uint8Array> {
  const { locale, seller, date } = snapshot;
  const doc = new PDFDocument({
    size: LETTER_REGIONS.test(locale) ? 'LETTER' : 'A4',
    margin: 0,
    font: FONT_FILES.regular,
    bufferPages: true,
    lang: locale,
    info: { Title: titleOf(snapshot), Author: seller.name, Creator: 'Kontor', CreationDate: new Date(date) },
  });
  const sheet = new Sheet(doc);
  for (const section of [letterhead, parties, lineTable, totals, closing, footers]) section(sheet, snapshot);
  doc.end();
  return buffer(doc);
}

function letterhead(sheet: Sheet, snapshot: InvoiceSnapshot): void {
  const { seller, locale } = snapshot;
  // The German for a credit note is not "Gutschrift", which in tax law is an invoice that the customer writes.
  const title: Text = [say(locale, TEXTS.pdfTitles[snapshot.kind]), { size: 20, color: ACCENT, bold: true }];
  const width = sheet.measure(title[0] ?? '', title[1]);
  const details = [...seller.address, seller.contact, taxIdOf(seller, locale)].map((text): Text => [text, QUIET]);
  sheet.row([
    { x: 0, width: sheet.width - width - 2 * GAP, texts: [[seller.name, { ...STRONG, size: 13 }], ...details] },
    { x: sheet.width - width, width, right: true, texts: [title] },
  ]);
  sheet.y += 34;
}

function parties(sheet: Sheet, snapshot: InvoiceSnapshot): void {
  const { buyer, locale, serviceFrom, serviceUntil } = snapshot;
  const isOneDay = serviceFrom === serviceUntil;
  const facts: [Translations, string | undefined][] = [
    [TEXTS.pdf.number, snapshot.number],
    [TEXTS.pdf.date, formatDate(snapshot.date, locale)],
    [isOneDay ? TEXTS.pdf.serviceDate : TEXTS.pdf.servicePeriod, formatDateRange(serviceFrom, serviceUntil, locale)],
    [TEXTS.pdf.due, snapshot.dueDate && formatDate(snapshot.dueDate, locale)],
    [TEXTS.pdf.currency, snapshot.currency],
  ];
  const shown = facts.filter(([, value]) => value);
  const labels = shown.map(([label]): Text => [say(locale, label), { ...BODY, color: GREY }]);
  const values = shown.map(([label, value]): Text => [value, label === TEXTS.pdf.number ? STRONG : BODY]);
  const [labelWidth, valueWidth] = [widest(sheet, labels), widest(sheet, values)];
  const x = sheet.width - valueWidth - GAP - labelWidth;
  const addressee: Text[] = [
    [say(locale, TEXTS.pdf.buyer), LABEL],
    [buyer.name, { ...STRONG, size: 10.5 }],
    ...buyer.address.map((line): Text => [line, BODY]),
    [taxIdOf(buyer, locale), QUIET],
  ];
  sheet.row([
    { x: 0, width: Math.max(x - 2 * GAP, 60), texts: addressee },
    { x, width: labelWidth, texts: labels },
    { x: sheet.width - valueWidth, width: valueWidth, right: true, texts: values },
  ]);
  sheet.y += 26;
  const remark = remarkOn(snapshot);
  if (remark) paragraph(sheet, [[remark, STRONG]]);
}

function remarkOn({ kind, earlier, locale }: InvoiceSnapshot): string | undefined {
  if (kind === 'draft') return say(locale, TEXTS.pdf.draft);
  const words = kind === 'credit_note' ? TEXTS.pdf.cancels : TEXTS.pdf.replaces;
  return earlier && say(locale, words, { number: earlier.number, date: formatDate(earlier.date, locale) });
}

function lineTable(sheet: Sheet, snapshot: InvoiceSnapshot): void {
  const { locale, currency } = snapshot;
  const shown = <T>(cells: T[]): T[] => cells.filter((_cell, column) => column !== 3 || hasTax(snapshot));
  const head = shown([
    TEXTS.pdf.description,
    TEXTS.pdf.quantity,
    TEXTS.pdf.price,
    TEXTS.pdf.rate,
    TEXTS.pdf.amount,
  ]).map((words): Text => [say(locale, words), LABEL]);
  const rows = snapshot.lines.map(({ description, quantity, unit, price, rate, amount }) =>
    shown([
      description,
      [formatNumber(quantity, locale, 10), unit].filter(Boolean).join(' '),
      priceText(price, currency, locale),
      formatPercent(rate, locale),
      formatMoney(amount, currency, locale),
    ]).map((text): Text => [text, BODY]),
  );
  const widths = head.map((_text, column) =>
    Math.min(
      widest(
        sheet,
        [head, ...rows].flatMap((row) => row.slice(column, column + 1)),
      ),
      105,
    ),
  );
  widths[0] = sheet.width - 2 * INSET - widths.slice(1).reduce((sum, width) => sum + width + GAP, 0);
  const cellsOf = (row: Text[]): Cell[] =>
    row.map((text, column) => ({
      x: widths.slice(0, column).reduce((sum, width) => sum + width + GAP, INSET),
      width: widths[column] ?? 0,
      right: column > 0,
      texts: [text],
    }));

  sheet.onPage = () => sheet.row(cellsOf(head), { padding: 6, fill: { color: TINT } });
  sheet.onPage();
  for (const [index, row] of rows.entries()) {
    const [cells, look] = [cellsOf(row), { padding: 5, rule: RULE }];
    // The totals never stand alone on a page.
    if (index === rows.length - 1) sheet.reserve(sheet.heightOf(cells, look) + totalsHeight(snapshot));
    sheet.row(cells, look);
  }
  sheet.onPage = undefined;
}

/** A price may be finer than a cent, and every digit of it counts towards the amount beside it. */
function priceText(price: string, currency: string, locale: string): string {
  const digits = new Exact(price).decimalPlaces();
  if (digits <= 4) return formatMoney(price, currency, locale);
  const format = new Intl.NumberFormat(locale, { style: 'currency', currency, maximumFractionDigits: digits });
  return format.format(price as Intl.StringNumericLiteral);
}

function totalsHeight({ taxes, paid }: InvoiceSnapshot): number {
  return 62 + 18 * taxes.length + (paid ? 48 : 0);
}

function totals(sheet: Sheet, snapshot: InvoiceSnapshot): void {
  const { locale, paid } = snapshot;
  const money = (amount: string): string => formatMoney(amount, snapshot.currency, locale);
  const taxes = snapshot.taxes.map(({ rate, gross, tax }): [string, string] => [
    say(locale, TEXTS.pdf.tax, { rate: formatPercent(rate, locale), base: money(Exact.sub(gross, tax).toFixed()) }),
    tax,
  ]);
  const rows: [string, string][] = [
    ...(hasTax(snapshot) ? [[say(locale, TEXTS.pdf.net), snapshot.net] as [string, string], ...taxes] : []),
    [say(locale, TEXTS.pdf.total), snapshot.gross],
  ];
  if (paid) rows.push([say(locale, TEXTS.pdf.paid), `-${paid}`], [say(locale, TEXTS.pdf.rest), amountDue(snapshot)]);

  const loud = { ...STRONG, size: 11, color: ACCENT };
  const amountWidth = widest(
    sheet,
    rows.map(([, amount]) => [money(amount), loud]),
  );
  const labelWidth = Math.max(
    widest(
      sheet,
      rows.map(([label]) => [label, BODY]),
    ),
    130,
  );
  const x = sheet.width - INSET - amountWidth - GAP - labelWidth;
  sheet.y += 8;
  for (const [index, [label, amount]] of rows.entries()) {
    const isLast = index === rows.length - 1;
    const style = isLast ? loud : BODY;
    const cells: Cell[] = [
      { x, width: labelWidth, texts: [[label, style]] },
      { x: x + labelWidth + GAP, width: amountWidth, right: true, texts: [[money(amount), style]] },
    ];
    if (isLast) sheet.y += 4;
    sheet.row(cells, isLast ? { padding: 7, fill: { color: TINT, x: x - INSET } } : { padding: 2.5 });
  }
  sheet.y += 24;
}

function closing(sheet: Sheet, snapshot: InvoiceSnapshot): void {
  const { locale, seller, number = '', dueDate } = snapshot;
  const amount = amountDue(snapshot);
  const included = snapshot.pricesIncludeTax && hasTax(snapshot) ? say(locale, TEXTS.pdf.included) : undefined;
  paragraph(sheet, [
    [included, QUIET],
    [snapshot.notes, BODY],
  ]);
  if (snapshot.kind !== 'credit_note' && Number(amount) > 0) {
    const blanks = {
      number,
      amount: formatMoney(amount, snapshot.currency, locale),
      date: formatDate(dueDate ?? snapshot.date, locale),
    };
    const request = snapshot.kind === 'invoice' ? say(locale, TEXTS.pdf.pay, blanks) : undefined;
    if (request || seller.bankDetails) {
      paragraph(sheet, [
        [say(locale, TEXTS.pdf.payment), LABEL],
        [request, BODY],
        [seller.bankDetails, BODY],
      ]);
    }
  }
  paragraph(sheet, [[seller.legalNote, SMALL]]);
}

function footers(sheet: Sheet, snapshot: InvoiceSnapshot): void {
  const { locale, seller } = snapshot;
  sheet.footers(RULE, (page, pages) => {
    const place = `${titleOf(snapshot)} · ${say(locale, TEXTS.pdf.page, { page, pages })}`;
    const width = sheet.measure(place, SMALL);
    return [
      { x: 0, width: sheet.width - width - GAP, texts: [[seller.name, SMALL]] },
      { x: sheet.width - width, width, right: true, texts: [[place, SMALL]] },
    ];
  });
}

function paragraph(sheet: Sheet, texts: Text[]): void {
  if (!texts.some(([text]) => text)) return;
  sheet.row([{ x: 0, width: sheet.width, texts }]);
  sheet.y += GAP;
}

function widest(sheet: Sheet, texts: Text[]): number {
  return Math.max(...texts.map(([text = '', style]) => sheet.measure(text, style)));
}

function titleOf({ kind, locale, number }: InvoiceSnapshot): string {
  return [say(locale, TEXTS.pdfTitles[kind]), number].filter(Boolean).join(' ');
}

/** An id that brings its own name, such as "EIN 12-3456789", is printed as it is. */
function taxIdOf({ taxId }: Party, locale: string): string | undefined {
  if (!taxId || /^\p{L}[\p{L}.-]{2,}:? /u.test(taxId)) return taxId;
  return `${say(locale, VAT_ID.test(taxId) ? TEXTS.pdf.vatId : TEXTS.pdf.taxId)}: ${taxId}`;
}

function hasTax({ taxes }: InvoiceSnapshot): boolean {
  return taxes.some(({ rate }) => Number(rate) !== 0);
}

function amountDue({ gross, paid }: InvoiceSnapshot): string {
  return Exact.sub(gross, paid ?? 0).toFixed();
}
