// A parser for the sandbox: the text of each page of a PDF, or a picture of a page that has none.
import { createRequire } from 'node:module';
import { dirname } from 'node:path';
import { getDocument, OPS, type PDFDocumentProxy, type PDFPageProxy } from 'pdfjs-dist/legacy/build/pdf.mjs';
import type { Image } from '../../core/model/types.js';
import type { Page, Parsed } from './contents.js';
import { isTooLong, LIMITS } from './limits.js';

/** A scanner's stamp or a page number is no text layer. */
const MIN_TEXT = 50;
/** Letters that are drawn as outlines take many more than this. */
const MIN_DRAWING_STEPS = 100;
const LONGER_SIDE_PIXELS = 2000;
const COLUMNS = 140;

export default async function parsePdf(bytes: Uint8Array): Promise<Parsed> {
  const root = dirname(createRequire(import.meta.url).resolve('pdfjs-dist/package.json'));
  const pdf = await getDocument({
    data: new Uint8Array(bytes),
    isEvalSupported: false,
    cMapUrl: `${root}/cmaps/`,
    standardFontDataUrl: `${root}/standard_fonts/`,
    wasmUrl: `${root}/wasm/`,
  }).promise.catch((error) => {
    if (error.name !== 'PasswordException') throw error;
  });
  if (!pdf) return { problem: 'locked' };
  if (pdf.numPages > LIMITS.pages) return { problem: 'pages' };

  const pages: Page[] = [];
  const scans: PDFPageProxy[] = [];
  for (let number = 1; number <= pdf.numPages; number++) {
    const page = await pdf.getPage(number);
    const text = await textOf(page);
    pages.push({ text });
    if (isTooLong(pages)) return { problem: 'characters' };
    if (text.replace(/\s/g, '').length < MIN_TEXT && (await isDrawn(page))) scans.push(page);
    if (scans.length > LIMITS.scannedPages) return { problem: 'scannedPages' };
    page.cleanup();
  }
  for (const page of scans) pages[page.pageNumber - 1] = { text: '', image: await draw(pdf, page) };
  return { pages };
}

/** Words keep their columns, since on a statement only the column tells a debit from a credit. */
async function textOf(page: PDFPageProxy): Promise<string> {
  const viewport = page.getViewport({ scale: 1 });
  const pieces = (await page.getTextContent()).items.flatMap((item) => {
    if (!('str' in item) || !item.str.trim()) return [];
    const [x = 0, y = 0]: number[] = viewport.convertToViewportPoint(item.transform[4], item.transform[5]);
    return { text: item.str, x, y, end: x + item.width, height: item.height };
  });
  const lines: (typeof pieces)[] = [];
  for (const piece of pieces.toSorted((a, b) => a.y - b.y)) {
    const line = lines.at(-1);
    if (line?.[0] && piece.y - line[0].y < piece.height / 2) line.push(piece);
    else lines.push([piece]);
  }
  const join = (line: typeof pieces): string =>
    line
      .toSorted((a, b) => a.x - b.x)
      .reduce((text, piece, index, sorted) => {
        const gap = piece.x - (sorted[index - 1]?.end ?? 0);
        if (Math.abs(gap) < piece.height / 8) return text + piece.text;
        const column = gap > piece.height ? Math.min(piece.x / viewport.width, 1) * COLUMNS : 0;
        return `${text} `.padEnd(column) + piece.text;
      }, '');
  return lines.map(join).join('\n');
}

async function isDrawn(page: PDFPageProxy): Promise<boolean> {
  const { fnArray } = await page.getOperatorList();
  const pictures = [OPS.paintImageXObject, OPS.paintInlineImageXObject, OPS.paintImageMaskXObject];
  return fnArray.length > MIN_DRAWING_STEPS || fnArray.some((step) => pictures.includes(step));
}

interface CanvasFactory {
  create(width: number, height: number): { canvas: { encode(format: 'jpeg', quality: number): Promise<Buffer> } };
}

async function draw(pdf: PDFDocumentProxy, page: PDFPageProxy): Promise<Image> {
  const { width, height } = page.getViewport({ scale: 1 });
  const viewport = page.getViewport({ scale: LONGER_SIDE_PIXELS / Math.max(width, height) });
  const { canvas } = (pdf.canvasFactory as CanvasFactory).create(Math.ceil(viewport.width), Math.ceil(viewport.height));
  await page.render({ canvas, viewport }).promise;
  page.cleanup();
  return { mimeType: 'image/jpeg', bytes: await canvas.encode('jpeg', 85) };
}
