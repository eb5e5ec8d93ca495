// Tries a font file in the sandbox as a PDF and a chart will use it, and says which characters it has.
import { openFont } from './typeface.js';

const TRIED = 50;

export default function inspectFont(bytes: Uint8Array): number[] {
  const font = openFont(bytes);
  if (font.type !== 'TTF') throw new Error('A web font is packed in a way that a PDF cannot take.');
  const codePoints = font.characterSet.filter((point) => font.hasGlyphForCodePoint(point));
  const step = Math.ceil(codePoints.length / TRIED);
  const glyphs = codePoints.filter((_, index) => index % step === 0).map((point) => font.glyphForCodePoint(point));
  if (!glyphs.some(({ path }) => path.toSVG())) throw new Error('It has pictures and no outlines.');
  const subset = font.createSubset();
  for (const glyph of glyphs) subset.includeGlyph(glyph);
  subset.encode();
  return codePoints;
}
