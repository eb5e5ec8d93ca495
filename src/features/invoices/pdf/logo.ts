// Runs in the sandbox. A picture is drawn anew as a small PNG, so that no flaw in its file can break an invoice later.
import { Resvg } from '@resvg/resvg-js';
import PDFDocument from 'pdfkit';

const [MAX_WIDTH, MAX_HEIGHT] = [720, 240];
/** By the orientation in a JPEG's EXIF data. */
const TURNS: Record<number, number> = { 3: 180, 6: 90, 8: 270 };

interface Opener {
  openImage(bytes: Buffer): { width: number; height: number; orientation?: number };
}

export default function redrawLogo(picture: Uint8Array): Uint8Array {
  const bytes = Buffer.from(picture);
  const { width, height, orientation = 1 } = (new PDFDocument() as unknown as Opener).openImage(bytes);
  const turn = TURNS[orientation] ?? 0;
  const [across, down] = turn % 180 === 0 ? [width, height] : [height, width];
  const href = `data:image/${bytes[0] === 0xff ? 'jpeg' : 'png'};base64,${bytes.toString('base64')}`;
  const svg = `<svg xmlns="http://www.w3.org/2000/svg" viewBox="${-across / 2} ${-down / 2} ${across} ${down}">
    <image href="${href}" x="${-width / 2}" y="${-height / 2}" width="${width}" height="${height}" transform="rotate(${turn})"/></svg>`;
  const drawn = new Resvg(svg, {
    background: '#fff',
    fitTo: { mode: 'zoom', value: Math.min(1, MAX_WIDTH / across, MAX_HEIGHT / down) },
    font: { loadSystemFonts: false },
    logLevel: 'off',
  }).render();
  if (drawn.pixels.every((value) => value === 255)) throw new Error('It is damaged, or white on white.');
  return drawn.asPng();
}
