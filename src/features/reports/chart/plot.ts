// Columns or lines over time. The scale always includes zero, and a line breaks where there is no data.
import type { Chart, Series } from './chart.js';
import { sumOf } from './shape.js';
import { type Block, box, colourOf, GRID, LEFT, MUTED, RIGHT, spans, tag, text, widthOf } from './svg.js';

const HEIGHT = 280;
const TICK = { size: 17, fill: MUTED, anchor: 'end' } as const;
const PERIOD = { size: 17, anchor: 'middle' } as const;
const FIGURE = { size: 16, bold: true, anchor: 'middle' } as const;

interface Frame {
  /** The middle of a point's slot. */
  x(index: number): number;
  y(value: number): number;
  slot: number;
}

export function drawPlot(chart: Chart, top: number): Block {
  const { points, series, isStacked } = chart;
  const columns = points.map((_, at) => series.map(({ values }) => values[at] ?? null));
  const ends = columns.flatMap((values) => spans(values, isStacked).flatMap((bar) => bar ?? []));
  const ticks = ticksFor(Math.min(0, ...ends), Math.max(0, ...ends), chart.scale === 'whole');
  const [least = 0, most = 1] = [ticks[0], ticks.at(-1)];
  const left = LEFT + Math.max(...ticks.map((tick) => widthOf(brief(chart, tick), TICK))) + 8;
  const [slot, floor] = [(RIGHT - left) / points.length, top + 30 + HEIGHT];
  const frame: Frame = {
    x: (index) => left + slot * (index + 0.5),
    y: (value) => floor - (HEIGHT * (value - least)) / (most - least),
    slot,
  };
  const { x, y } = frame;
  const cross = { size: Math.min(18, Math.max(slot * 1.2, 7)), fill: MUTED, anchor: 'middle' } as const;
  const parts = [
    ...ticks.map((tick) => box([left, y(tick)], [RIGHT, y(tick)], tick === 0 ? MUTED : GRID)),
    ...ticks.map((tick) => text(left - 8, y(tick) + 6, brief(chart, tick), TICK)),
    ...(chart.kind === 'line'
      ? series.map((each, index) => drawLine(each, colourOf(index, each), frame))
      : columns.map((values, at) => drawColumns(chart, values, at, frame))),
    ...columns.map((values, at) => (sumOf(values) === null ? text(x(at), y(0) - 4, '×', cross) : '')),
    ...(series.length === 1 || isStacked ? drawFigures(chart, columns, frame) : []),
    ...drawPeriods(chart, floor + (least < 0 ? 36 : 24), frame),
  ];
  return { svg: parts.join(''), bottom: floor + (least < 0 ? 62 : 50) };
}

/** Round numbers from at most `least` to at least `most`. */
function ticksFor(least: number, most: number, isWhole: boolean): number[] {
  const rough = (most - least) / 5 || 1;
  const power = 10 ** Math.floor(Math.log10(rough));
  const step = Math.max(([1, 2, 5].find((each) => each * power >= rough) ?? 10) * power, isWhole ? 1 : 0);
  const [first, last] = [Math.floor(least / step), Math.ceil(most / step)];
  return Array.from({ length: Math.max(last - first, 1) + 1 }, (_, index) => (first + index) * step);
}

/** Whole units, and from 100,000 on thousands or millions. The reply beside the picture has the exact figures. */
function brief({ locale, scale }: Chart, value: number): string {
  const size = Math.abs(value);
  return value.toLocaleString(locale, {
    style: scale === 'percent' ? 'percent' : 'decimal',
    notation: size >= 1e5 ? 'compact' : 'standard',
    signDisplay: 'negative',
    ...(size >= 100 && size < 1e5 ? { maximumFractionDigits: 0 } : { maximumSignificantDigits: 3 }),
  });
}

function drawColumns(
  { series, isStacked }: Chart,
  values: Series['values'],
  at: number,
  { x, y, slot }: Frame,
): string {
  const count = isStacked ? 1 : series.length;
  const width = Math.min((slot * 0.76) / count, 64);
  const bars = spans(values, isStacked);
  const drawn = series.map((each, index) => {
    const [bar, start] = [bars[index], x(at) + width * ((isStacked ? 0 : index) - count / 2)];
    return bar ? box([start, y(bar[0])], [start + width, y(bar[1])], colourOf(index, each)) : '';
  });
  return drawn.join('');
}

function drawLine({ values }: Series, colour: string, { x, y, slot }: Frame): string {
  const known = values.flatMap((value, at) => (value === null ? [] : [{ at, cx: x(at), cy: y(Number(value)) }]));
  const path = known.map(
    ({ at, cx, cy }, index) => `${known[index - 1]?.at === at - 1 ? 'L' : 'M'}${cx.toFixed(1)} ${cy.toFixed(1)}`,
  );
  const r = Math.min(5, Math.max(slot / 3, 2));
  const line = { d: path.join(''), fill: 'none', stroke: colour, 'stroke-width': r * 0.7, 'stroke-linejoin': 'round' };
  return tag('path', line) + known.map(({ cx, cy }) => tag('circle', { cx, cy, r, fill: colour })).join('');
}

/** Every point's figure where all have room, and otherwise the largest alone. */
function drawFigures(chart: Chart, columns: Series['values'][], { x, y, slot }: Frame): string[] {
  const figures = columns.flatMap((values, at) => {
    const total = sumOf(values);
    if (total === null) return [];
    const value = Number(total);
    const ends = spans(values, chart.isStacked).flatMap((bar) => bar ?? []);
    const height = value < 0 ? y(Math.min(...ends)) + 20 : y(Math.max(...ends)) - 10;
    return [{ at, value, height, words: brief(chart, value) }];
  });
  const allFit = figures.every(({ words }) => widthOf(words, FIGURE) <= slot - 4);
  const shown = allFit ? figures : figures.toSorted((a, b) => Math.abs(b.value) - Math.abs(a.value)).slice(0, 1);
  return shown.map(({ at, height, words }) => text(within(x(at), widthOf(words, FIGURE)), height, words, FIGURE));
}

/** Counted back from the latest period, which is the one that a reader looks for. */
function drawPeriods({ points }: Chart, y: number, { x, slot }: Frame): string[] {
  const widest = Math.max(...points.map(({ label }) => widthOf(label, PERIOD)));
  const every = Math.ceil((widest + (points.length > 12 ? 24 : 4)) / slot);
  const named = [...points.entries()].filter(([at]) => (points.length - 1 - at) % every === 0);
  return named.flatMap(([at, { label, context = '' }], index) => [
    every > 1 ? box([x(at) - 0.5, y - 24], [x(at) + 0.5, y - 18], MUTED) : '',
    text(within(x(at), widthOf(label, PERIOD)), y, label, PERIOD),
    context === named[index - 1]?.[1].context ? '' : text(x(at), y + 20, context, { ...PERIOD, size: 15, fill: MUTED }),
  ]);
}

function within(middle: number, width: number): number {
  return Math.min(middle, RIGHT + LEFT - 6 - width / 2);
}
