// The parts that invoices, quotes and statements of account share.
import { buffer } from 'node:stream/consumers';
import PDFDocument from 'pdfkit';
import { FONT_FILES } from '../../../core/fonts/files.js';
import { say, type Translations } from '../../../core/i18n/translate.js';
import { attachXml, PDF_A } from '../e-invoice/attach.js';
import type { Party, Seller } from '../parties.js';
import { type AmountDue, modulesOf, paymentCodeFor } from '../payment-code/codes.js';
import { accountLines } from '../payment-code/lines.js';
import { TEXTS } from '../texts.js';
import { type Cell, Sheet, type Style, type Text } from './sheet.js';
import type { Assets } from './typeset.js';

const LETTER_REGIONS = /-(US|CA|MX|CO|CL|VE|PH|PR|CR|DO|GT|SV|PA|NI)$/;
/** Two letters for the country, as every European VAT number has. */
const VAT_ID = /^[A-Z]{2} ?[A-Z]{0,2}\d/;

const [INK, GREY, ACCENT, TINT, RULE] = ['#1c2430', '#5d6775', '#1f4466', '#eef2f6', '#d5dbe2'];
export const BODY: Style = { size: 9, color: INK };
export const STRONG: Style = { ...BODY, bold: true };
export const QUIET: Style = { size: 8.5, color: GREY };
export const SMALL: Style = { size: 7.5, color: GREY };
const LABEL: Style = { size: 8, color: ACCENT, bold: true };
const LOUD: Style = { size: 11, color: ACCENT, bold: true };
const GAP = 14;
const INSET = 8;
const LOGO = { width: 170, height: 52 };
/** 38 mm with its margin. */
const CODE_SIZE = 108;

export interface Letter extends Assets {
  locale: string;
  date: string;
  seller: Seller;
  /** Such as "Invoice", and with its number. */
  heading: string;
  title: string;
  /** Makes it a Factur-X file. */
  xml?: string;
}

/** Draws the letterhead and the footers around `body`. The same letter always gives the same bytes. */
export function writeLetter(letter: Letter, body: (sheet: Sheet) => void): Promise<Uint8Array> {
  const { locale, seller, title, xml } = letter;
  const date = new Date(letter.date);
  const doc = new PDFDocument({
    size: LETTER_REGIONS.test(locale) ? 'LETTER' : 'A4',
    margin: 0,
    font: FONT_FILES.regular,
    bufferPages: true,
    lang: locale,
    info: { Title: title, Author: seller.name, Creator: 'Kontor', CreationDate: date },
    ...(xml && PDF_A),
  });
  const sheet = new Sheet(doc, letter.fonts);
  letterhead(sheet, letter);
  body(sheet);
  paragraph(sheet, [[seller.legalNote, SMALL]]);
  footers(sheet, letter);
  if (xml) attachXml(doc, xml, date);
  doc.end();
  return buffer(doc);
}

function letterhead(sheet: Sheet, { seller, locale, heading, logo }: Letter): void {
  // A backup that has lost its files restores them empty.
  if (logo?.length) sheet.y += sheet.picture(logo, LOGO) + 10;
  const title: Text = [heading, { size: 20, color: ACCENT, bold: true }];
  const width = sheet.measure(heading, title[1]);
  const details = [...seller.address, seller.contact, taxIdOf(seller, locale)].map((text): Text => [text, QUIET]);
  sheet.row([
    { x: 0, width: sheet.width - width - 2 * GAP, texts: [[seller.name, { ...STRONG, size: 13 }], ...details] },
    { x: sheet.width - width, width, right: true, texts: [title] },
  ]);
  sheet.y += 34;
}

export type Fact = [label: Translations, value: string | undefined];

/** The customer, and beside them the facts that have a value. */
export function addressee(sheet: Sheet, locale: string, [label, buyer]: [Translations, Party], facts: Fact[]): void {
  const shown = facts.filter(([, value]) => value);
  const labels = shown.map(([label]): Text => [say(locale, label), { ...BODY, color: GREY }]);
  const values = shown.map(([label, value]): Text => [value, label === TEXTS.pdf.number ? STRONG : BODY]);
  const [labelWidth, valueWidth] = [widest(sheet, labels), widest(sheet, values)];
  const x = sheet.width - valueWidth - GAP - labelWidth;
  const address: Text[] = [
    [say(locale, label), LABEL],
    [buyer.name, { ...STRONG, size: 10.5 }],
    ...buyer.address.map((line): Text => [line, BODY]),
    [taxIdOf(buyer, locale), QUIET],
  ];
  sheet.row([
    { x: 0, width: Math.max(x - 2 * GAP, 60), texts: address },
    { x, width: labelWidth, texts: labels },
    { x: sheet.width - valueWidth, width: valueWidth, right: true, texts: values },
  ]);
  sheet.y += 26;
}

export interface Listing {
  head: string[];
  /** A row's note goes under its text. */
  rows: { cells: string[]; note?: string }[];
  /** The column of text, which takes what room the others leave. Those after it hold figures. */
  textColumn: number;
  /** The last stands out. */
  totals: [label: string, amount: string][];
}

export function listing(sheet: Sheet, { head, rows, textColumn, totals }: Listing): void {
  const widths = head.map((label, column) => {
    if (column === textColumn) return 0;
    return Math.min(widest(sheet, [[label, LABEL], ...rows.map(({ cells }): Text => [cells[column], BODY])]), 105);
  });
  widths[textColumn] = sheet.width - 2 * INSET + GAP - widths.reduce((sum, width) => sum + width + GAP, 0);
  const cellsOf = (texts: string[], style: Style, note?: string): Cell[] =>
    texts.map((text, column) => ({
      x: widths.slice(0, column).reduce((sum, width) => sum + width + GAP, INSET),
      width: widths[column] ?? 0,
      right: column > textColumn,
      texts: [
        [text, style],
        [column === textColumn ? note : undefined, SMALL],
      ],
    }));

  sheet.onPage = () => sheet.row(cellsOf(head, LABEL), { padding: 6, fill: { color: TINT } });
  sheet.onPage();
  for (const [index, row] of rows.entries()) {
    const [cells, look] = [cellsOf(row.cells, BODY, row.note), { padding: 5, rule: RULE }];
    // The totals never stand alone on a page.
    if (index === rows.length - 1) sheet.reserve(sheet.heightOf(cells, look) + 26 + 18 * totals.length);
    sheet.row(cells, look);
  }
  sheet.onPage = undefined;
  sums(sheet, totals);
}

function sums(sheet: Sheet, rows: Listing['totals']): void {
  const styleOf = (index: number): Style => (index === rows.length - 1 ? LOUD : BODY);
  const amountWidth = widest(
    sheet,
    rows.map(([, amount]) => [amount, LOUD]),
  );
  const needed = widest(
    sheet,
    rows.map(([label], index) => [label, styleOf(index)]),
  );
  const labelWidth = Math.min(Math.max(needed, 130), sheet.width - 2 * INSET - amountWidth - GAP);
  const x = sheet.width - INSET - amountWidth - GAP - labelWidth;
  sheet.y += 8;
  for (const [index, [label, amount]] of rows.entries()) {
    const style = styleOf(index);
    const cells: Cell[] = [
      { x, width: labelWidth, texts: [[label, style]] },
      { x: x + labelWidth + GAP, width: amountWidth, right: true, texts: [[amount, style]] },
    ];
    if (style === LOUD) sheet.y += 4;
    sheet.row(cells, style === LOUD ? { padding: 7, fill: { color: TINT, x: x - INSET } } : { padding: 2.5 });
  }
  sheet.y += 24;
}

/** The business's accounts. With a request to pay, also the code for that amount. */
export function payment(
  sheet: Sheet,
  { seller, locale }: Pick<Letter, 'seller' | 'locale'>,
  due: AmountDue,
  request?: string,
): void {
  const { payee = {}, bankDetails } = seller;
  const lines = [...(request ? [request] : []), ...accountLines(payee, bankDetails, due.currency, locale)];
  if (lines.length === 0) return;
  const texts: Text[] = [[say(locale, TEXTS.pdf.payment), LABEL], ...lines.map((line): Text => [line, BODY])];
  const code = request && paymentCodeFor(payee, due);
  if (code) {
    const hint: Text = [say(locale, TEXTS.scanning[code.scheme]), QUIET];
    const cells = [{ x: 0, width: sheet.width - CODE_SIZE - GAP, texts: [...texts, hint] }];
    sheet.reserve(Math.max(CODE_SIZE, sheet.heightOf(cells)));
    sheet.squares(modulesOf(code).data, sheet.width - CODE_SIZE, CODE_SIZE);
    sheet.row(cells, { minHeight: CODE_SIZE });
  } else paragraph(sheet, texts);
}

export function paragraph(sheet: Sheet, texts: Text[]): void {
  if (!texts.some(([text]) => text)) return;
  sheet.row([{ x: 0, width: sheet.width, texts }]);
  sheet.y += GAP;
}

function footers(sheet: Sheet, { locale, seller, title }: Letter): void {
  sheet.footers(RULE, (page, pages) => {
    const place = `${title} · ${say(locale, TEXTS.pdf.page, { page, pages })}`;
    const width = sheet.measure(place, SMALL);
    return [
      { x: 0, width: sheet.width - width - GAP, texts: [[seller.name, SMALL]] },
      { x: sheet.width - width, width, right: true, texts: [[place, SMALL]] },
    ];
  });
}

function widest(sheet: Sheet, texts: Text[]): number {
  return Math.max(...texts.map(([text = '', style]) => sheet.measure(text, style)));
}

/** An id that brings its own name, such as "EIN 12-3456789", is printed as it is. */
function taxIdOf({ taxId }: Party, locale: string): string | undefined {
  if (!taxId || /^\p{L}[\p{L}.-]{2,}:? /u.test(taxId)) return taxId;
  return `${say(locale, VAT_ID.test(taxId) ? TEXTS.pdf.vatId : TEXTS.pdf.taxId)}: ${taxId}`;
}
