// Files made on the spot, and what a model would read in them.
import { randomUUID } from 'node:crypto';
import { buffer } from 'node:stream/consumers';
import { Resvg } from '@resvg/resvg-js';
import { strToU8, zipSync } from 'fflate';
import PDFDocument from 'pdfkit';

/** No two have the same bytes. */
export function photo() {
  const bytes = Buffer.concat([Buffer.from('ffd8ffe0', 'hex'), Buffer.from(randomUUID())]);
  return { name: 'photo.jpg', mimeType: 'image/jpeg', bytes };
}

export function textFile(name: string, text: string) {
  return { name, mimeType: 'text/plain', bytes: Buffer.from(text) };
}

/** Stands for a scanned page: a picture whose left half is black. */
export const SCAN = Symbol('scan');

/** In a line of a page, a tab moves on to the next column. */
export async function pdf(name: string, pages: (string | typeof SCAN)[], options = {}) {
  const doc = new PDFDocument({ autoFirstPage: false, ...options });
  const svg = '<svg xmlns="http://www.w3.org/2000/svg" width="40" height="40"><rect width="20" height="40"/></svg>';
  for (const page of pages) {
    doc.addPage({ size: 'A4' }).fontSize(9);
    if (page === SCAN)
      doc.image(new Resvg(svg, { font: { loadSystemFonts: false } }).render().asPng(), 0, 0, {
        width: 595,
        height: 842,
      });
    for (const [row, line] of (page === SCAN ? [] : page.split('\n')).entries()) {
      for (const [column, cell] of line.split('\t').entries())
        doc.text(cell, 30 + column * 110, 40 + row * 14, { lineBreak: false });
    }
  }
  doc.end();
  return { name, mimeType: 'application/pdf', bytes: await buffer(doc) };
}

export function zip(parts: Record<string, string>): Buffer {
  return Buffer.from(zipSync(Object.fromEntries(Object.entries(parts).map(([name, text]) => [name, strToU8(text)]))));
}

export const LUNCH = {
  kind: 'receipt',
  payee: 'Corner Cafe',
  description: 'Lunch',
  date: '2025-03-14',
  currency: 'USD',
  items: ['12.00', '6.40'],
  taxes: [],
  total: '18.40',
  category: 'meals',
};

export const STATEMENT_PAGES = [
  'Date\tText\tDebit\tCredit\n01.02.\tOpening balance\t\t100.00\n03.02.\tCafe, "Sol"\t4.50\n03.02.\tCafe, "Sol"\t4.50',
  'Date\tText\tDebit\tCredit\n09.02.\tAcme\t\t1,200.00\n28.02.\tClosing balance\t\t1,291.00',
];
export const STATEMENT = {
  currency: 'usd',
  period: 'February 2025',
  layout: 'DD.MM.',
  opening_balance: '100',
  closing_balance: '1291',
};
export const CAFE = { date: '2025-02-03', description: 'Cafe, "Sol"', amount: '-4.50' };
export const ACME = { date: '2025-02-09', description: 'Acme', amount: '1200.00' };
