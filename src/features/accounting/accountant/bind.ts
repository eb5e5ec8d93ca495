// Joins receipts into one PDF. It reads files that people sent, so it runs in the sandbox.
import { PageSizes, PDFDocument, type PDFFont, type PDFPage, StandardFonts } from '@cantoo/pdf-lib';
import type { NewFile } from '../../../core/files/store.js';

export interface Binding {
  /** The note on the page of a receipt that cannot be shown, only attached. */
  excuse: string;
  receipts: { caption: string; name: string; mimeType: string; bytes: Uint8Array; isAttached?: boolean }[];
}

export interface Bound {
  bytes: Uint8Array;
  /** Where each receipt starts, from 1. */
  pages: number[];
}

const [WIDTH, HEIGHT] = PageSizes.A4;
const MARGIN = 28;
const BAND = 26;

export default async function bind({ excuse, receipts }: Binding): Promise<Bound> {
  const pdf = await PDFDocument.create({ updateMetadata: false });
  const font = await pdf.embedFont(StandardFonts.Helvetica);
  const pages: number[] = [];
  for (const { caption, name, mimeType, bytes, isAttached } of receipts) {
    const first = pdf.getPageCount();
    pages.push(first + 1);
    const unique = `${first + 1} ${name}`;
    try {
      await (mimeType === 'application/pdf' ? addDocument : addPhoto)(pdf, bytes, mimeType);
      if (isAttached) await pdf.attach(bytes, unique, { mimeType });
    } catch {
      // A locked or broken file, or a kind that a PDF cannot show, still reaches the accountant.
      await pdf.attach(bytes, unique, { mimeType });
      const lines = [excuse, unique].map((line) => printable(line, font)).join('\n');
      addSheet(pdf).drawText(lines, { x: MARGIN, y: HEIGHT - 4 * MARGIN, size: 12, lineHeight: 20, font });
    }
    for (const page of pdf.getPages().slice(first)) addBand(page, printable(caption, font), font);
  }
  return { bytes: await pdf.save(), pages };
}

/** A PDF that carries files which WhatsApp would not take by themselves. Its one page lists them. */
export async function envelope(lines: string[], files: NewFile[]): Promise<Uint8Array> {
  const pdf = await PDFDocument.create({ updateMetadata: false });
  const font = await pdf.embedFont(StandardFonts.Helvetica);
  for (const { name, mimeType, bytes } of files) await pdf.attach(bytes, name, { mimeType: mimeType.split(';')[0] });
  const text = [...lines, '', ...files.map(({ name }) => name)].map((line) => printable(line, font)).join('\n');
  addSheet(pdf).drawText(text, {
    x: MARGIN,
    y: HEIGHT - 4 * MARGIN,
    size: 12,
    lineHeight: 20,
    maxWidth: WIDTH - 2 * MARGIN,
    font,
  });
  return pdf.save();
}

function addSheet(pdf: PDFDocument): PDFPage {
  return pdf.addPage([WIDTH, HEIGHT - BAND]);
}

/** The empty password opens the many invoices that are locked against editing only. */
async function addDocument(pdf: PDFDocument, bytes: Uint8Array): Promise<void> {
  const source = await PDFDocument.load(bytes, { password: '', updateMetadata: false });
  const copies = await pdf.copyPages(source, source.getPageIndices());
  // Asking for a page's box throws when it has none, and must do so before any page is added.
  if (copies.map((page) => page.getCropBox()).length === 0) throw new Error('The PDF has no pages.');
  for (const page of copies) pdf.addPage(page);
}

async function addPhoto(pdf: PDFDocument, bytes: Uint8Array, mimeType: string): Promise<void> {
  // The library reads a JPEG from the start of its buffer, which a copy has to itself.
  const copy = new Uint8Array(bytes);
  const photo = await (mimeType === 'image/png' ? pdf.embedPng(copy) : pdf.embedJpg(copy));
  await photo.embed();
  const room = HEIGHT - BAND - MARGIN;
  const { width, height } = photo.scaleToFit(WIDTH - 2 * MARGIN, room - 4);
  addSheet(pdf).drawImage(photo, { x: (WIDTH - width) / 2, y: MARGIN + room - 4 - height, width, height });
}

/** The page grows by a band for the caption, so that nothing on the receipt is covered. */
function addBand(page: PDFPage, caption: string, font: PDFFont): void {
  const { x, y, width, height } = page.getCropBox();
  page.setMediaBox(x, y, width, height + BAND);
  page.setCropBox(x, y, width, height + BAND);
  const size = Math.min(11, (width * 0.9) / font.widthOfTextAtSize(caption, 1));
  page.drawText(caption, { x: x + width * 0.05, y: y + height + 8, size, font });
}

/** The fonts that every PDF reader has know Western European letters only. */
function printable(text: string, font: PDFFont): string {
  const known = new Set(font.getCharacterSet());
  return [...text].map((character) => (known.has(character.codePointAt(0) ?? 0) ? character : '?')).join('');
}
