// A whole and its parts: a ring, and below it each part's name, amount and percentage.
import { formatPercent } from '../../../core/i18n/format.js';
import { Exact } from '../../../core/i18n/numerals.js';
import type { Chart } from './chart.js';
import { sumOf } from './shape.js';
import { type Block, box, clip, colourOf, LEFT, MUTED, RIGHT, tag, text, WIDTH, widthOf } from './svg.js';

const RADIUS = 108;
const THICKNESS = 40;
const NAME = { size: 19 };
const VALUE = { size: 19, bold: true, anchor: 'end' } as const;
const PERCENT = { size: 18, fill: MUTED, anchor: 'end' } as const;

export function drawShare({ points, series, locale, show }: Chart, top: number): Block {
  const values = points.map((_, at) => series[0]?.values[at] ?? '0');
  const total = sumOf(values) ?? '0';
  const [cx, cy] = [WIDTH / 2, top + RADIUS + THICKNESS / 2 + 8];
  const round = 2 * Math.PI * RADIUS;
  const ring = { cx, cy, r: RADIUS, fill: 'none', 'stroke-width': THICKNESS, transform: `rotate(-90 ${cx} ${cy})` };
  const size = Math.min(26, (2 * RADIUS - THICKNESS - 20) / widthOf(show(total), { size: 1, bold: true }));
  const parts = [text(cx, cy + size / 3, show(total), { size, bold: true, anchor: 'middle' })];

  let [turned, y] = [0, cy + RADIUS + THICKNESS / 2 + 12];
  for (const [at, point] of points.entries()) {
    const value = values[at] ?? '0';
    const share = new Exact(value).div(total);
    const [stroke, arc] = [colourOf(at, point), share.toNumber() * round];
    parts.push(
      tag('circle', {
        ...ring,
        stroke,
        'stroke-dasharray': `${arc.toFixed(2)} ${round}`,
        'stroke-dashoffset': -turned,
      }),
    );
    turned += arc;
    y += 32;
    const isTiny = share.gt(0) && share.lt('0.005');
    const percent = isTiny ? `<${formatPercent('0.01', locale)}` : formatPercent(share.toFixed(2), locale);
    const name = clip(point.label, RIGHT - 68 - widthOf(show(value), VALUE) - LEFT - 36, NAME);
    parts.push(box([LEFT, y - 15], [LEFT + 16, y + 1], stroke), text(LEFT + 26, y, name, NAME));
    parts.push(text(RIGHT - 68, y, show(value), VALUE), text(RIGHT, y, percent, PERCENT));
  }
  return { svg: parts.join(''), bottom: y + 6 };
}
