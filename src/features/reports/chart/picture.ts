import type { Tx } from '../../../core/db/database.js';
import { readBytes } from '../../../core/files/store.js';
import { coverageOf } from '../../../core/fonts/coverage.js';
import { FONT_FILES } from '../../../core/fonts/files.js';
import { say } from '../../../core/i18n/translate.js';
import { runParser } from '../../../core/sandbox/run.js';
import { TEXTS } from '../texts.js';
import { drawBars } from './bars.js';
import type { Chart } from './chart.js';
import { drawPlot } from './plot.js';
import { drawShare } from './share.js';
import {
  type Block,
  box,
  clip,
  colourOf,
  LEFT,
  MUTED,
  RIGHT,
  type TextStyle,
  tag,
  text,
  WIDTH,
  widthOf,
  wrap,
} from './svg.js';

const PIXELS_PER_UNIT = 2;
const TITLE = { size: 24, bold: true };
const SMALL = { size: 17, fill: MUTED };
const LEGEND = { size: 18 };
/** Scripts that DejaVu Sans covers. */
const COVERED = /^[\p{sc=Latin}\p{sc=Greek}\p{sc=Cyrillic}\p{sc=Arabic}\p{sc=Hebrew}\p{sc=Common}\p{sc=Inherited}]*$/u;

export function toSvg(chart: Chart): string {
  const draw = chart.kind === 'share' ? drawShare : chart.isTimeline ? drawPlot : drawBars;
  const title = paragraph(chart.title, TITLE, 16, 2);
  const subtitle = paragraph([chart.currency, chart.subtitle].filter(Boolean).join(' · '), SMALL, title.bottom, 4);
  const key = legend(chart, subtitle.bottom + 8);
  const body = draw(chart, key.bottom + 4);
  const notes = paragraph(chart.notes.join(' · '), SMALL, body.bottom, 4);
  const height = Math.ceil(notes.bottom + 20);
  const content = [title, subtitle, key, body, notes].map(({ svg }) => svg).join('');
  const canvas = { xmlns: 'http://www.w3.org/2000/svg', width: WIDTH, height, 'font-family': 'DejaVu Sans' };
  return tag('svg', canvas, box([0, 0], [WIDTH, height], '#fff') + content);
}

/** Drawn off the main thread. `db` has the fonts that an admin added. A picture that lacks a font says so itself. */
export async function toPng(chart: Chart, db?: Tx): Promise<Buffer> {
  const { renderAsync } = await import('@resvg/resvg-js');
  const { lacking, fontIds } = await coverageOf(db, [toSvg(chart)]);
  const warning = lacking.length > 0 ? [say(chart.locale, TEXTS.charts.noFont)] : [];
  let svg = toSvg({ ...chart, notes: [...warning, ...chart.notes] });
  if (fontIds.length > 0 || !COVERED.test(svg)) {
    const fonts = db ? await Promise.all(fontIds.map((id) => readBytes(db, id))) : [];
    svg = await runParser(new URL('./outlines.js', import.meta.url), { svg, fonts });
  }
  const picture = await renderAsync(svg, {
    fitTo: { mode: 'zoom', value: PIXELS_PER_UNIT },
    // The machine's own fonts are slow to load, and only a last resort.
    font: {
      fontFiles: Object.values(FONT_FILES),
      defaultFontFamily: 'DejaVu Sans',
      loadSystemFonts: lacking.length > 0,
    },
    logLevel: 'off',
  });
  return picture.asPng();
}

function paragraph(words: string, style: TextStyle, top: number, maxLines: number): Block {
  const lines = wrap(words, RIGHT - LEFT, style, maxLines);
  const step = style.size * 1.3;
  const svg = lines.map((line, index) => text(LEFT, top + step * (index + 1), line, style)).join('');
  return { svg, bottom: top + step * lines.length + (lines.length > 0 ? 4 : 0) };
}

function legend({ series, isStacked }: Chart, top: number): Block {
  if (series.length < 2 && !isStacked) return { svg: '', bottom: top };
  let [x, y] = [LEFT, top + 20];
  const items = series.map((each, index) => {
    const label = clip(each.label, RIGHT - LEFT - 22, LEGEND);
    const width = widthOf(label, LEGEND) + 22;
    if (x > LEFT && x + width > RIGHT) [x, y] = [LEFT, y + 26];
    const item = box([x, y - 14], [x + 15, y + 1], colourOf(index, each)) + text(x + 22, y, label, LEGEND);
    x += width + 16;
    return item;
  });
  return { svg: items.join(''), bottom: y + 6 };
}
