// Runs in the sandbox. resvg overlaps the letters of Devanagari, so text that needs another font is drawn as shapes.
import { printed } from '../../../core/fonts/files.js';
import { type Run, Typeface } from '../../../core/fonts/typeface.js';
import { parseXml } from '../../../core/xml.js';
import { tag } from './svg.js';

const TEXT_ELEMENT = /<text .*?<\/text>/gs;
const ONE_ELEMENT = { depth: 1, elements: 1, textLength: Number.POSITIVE_INFINITY };
const SHARE_LEFT_OF_ANCHOR: Record<string, number> = { middle: 0.5, end: 1 };

export default function outlineTexts({ svg, fonts }: { svg: string; fonts: Uint8Array[] }): string {
  const typeface = new Typeface(fonts);
  return svg.replace(TEXT_ELEMENT, (element) => {
    const { text, attributes = {} } = parseXml(element, ONE_ELEMENT);
    const runs = typeface.runs(printed(text), attributes['font-weight'] === 'bold');
    if (runs.every(({ font }) => Object.values(typeface.main).includes(font))) return element;
    const { paths, width } = outline(runs, Number(attributes['font-size']));
    const x = Number(attributes.x) - width * (SHARE_LEFT_OF_ANCHOR[attributes['text-anchor'] ?? ''] ?? 0);
    return tag('path', {
      d: paths.join(''),
      fill: attributes.fill ?? '',
      transform: `translate(${x} ${attributes.y})`,
    });
  });
}

function outline(runs: Run[], size: number): { paths: string[]; width: number } {
  let width = 0;
  const paths = runs.flatMap(({ font, text }) => {
    const scale = size / font.unitsPerEm;
    const { glyphs, positions } = font.layout(text);
    return positions.map(({ xOffset, yOffset, xAdvance }, index) => {
      const x = width + xOffset * scale;
      width += xAdvance * scale;
      return glyphs[index]?.path.transform(scale, 0, 0, -scale, x, -yOffset * scale).toSVG() ?? '';
    });
  });
  return { paths, width };
}
