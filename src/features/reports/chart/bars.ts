// Groups as horizontal bars, each below its name, so that long names and whole amounts fit a narrow screen.

import { say } from '../../../core/i18n/translate.js';
import { TEXTS as CORE_TEXTS } from '../../../core/texts.js';
import type { Chart } from './chart.js';
import { sumOf } from './shape.js';
import { type Block, box, clip, colourOf, LEFT, MUTED, RIGHT, spans, text, widthOf } from './svg.js';

const NAME = { size: 19 };
const VALUE = { size: 19, bold: true, anchor: 'end' } as const;
const SIDE_VALUE = { size: 17, anchor: 'end' } as const;

export function drawBars(chart: Chart, top: number): Block {
  const { points, series, isStacked } = chart;
  const shown = (value: string | null): string =>
    value === null ? say(chart.locale, CORE_TEXTS.answers.noData) : chart.show(value);
  const rows = points.map((point, at) => {
    const values = series.map((each) => each.values[at] ?? null);
    return { point, values, bars: spans(values, isStacked) };
  });
  const isSideBySide = series.length > 1 && !isStacked;
  const margins = rows.flatMap(({ values }) => values.map((value) => widthOf(shown(value), SIDE_VALUE) + 10));
  const length = RIGHT - LEFT - (isSideBySide ? Math.max(...margins) : 0);
  const ends = rows.flatMap(({ bars }) => bars.flatMap((bar) => bar ?? []));
  const [least, most] = [Math.min(0, ...ends), Math.max(0, ...ends)];
  const x = (value: number): number => LEFT + (length * (value - least)) / (most - least || 1);

  const parts: string[] = [];
  let y = top;
  for (const { point, values, bars } of rows) {
    const total = isSideBySide ? '' : shown(sumOf(values));
    const name = clip(point.label, RIGHT - LEFT - widthOf(total, VALUE) - 12, NAME);
    parts.push(text(LEFT, y + 20, name, NAME), text(RIGHT, y + 20, total, VALUE));
    y += 27;
    for (const [index, each] of series.entries()) {
      const [bar, at] = [bars[index], isSideBySide ? y + index * 21 : y];
      const colour = colourOf(index, series.length > 1 ? each : point);
      if (bar) parts.push(box([x(bar[0]), at], [x(bar[1]), at + 15], colour));
      if (isSideBySide) parts.push(text(RIGHT, at + 14, shown(values[index] ?? null), SIDE_VALUE));
    }
    const height = isSideBySide ? series.length * 21 - 6 : 15;
    if (least < 0) parts.push(box([x(0) - 0.5, y - 2], [x(0) + 0.5, y + height + 2], MUTED));
    y += height + 6;
  }
  return { svg: parts.join(''), bottom: y };
}
