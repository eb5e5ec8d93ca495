// The few shapes that charts are drawn with. A picture is 540 units wide, and a phone shows it at 300 to 400 points.
import { escapeXml } from '../../../core/export/xml.js';

export const WIDTH = 540;
export const LEFT = 24;
export const RIGHT = WIDTH - LEFT;
export const INK = '#14201c';
export const MUTED = '#55635e';
export const GRID = '#dfe4e1';
const REST = '#a9b3af';
/** After the first, Okabe and Ito's colours, which most colour-blind readers can tell apart. */
const COLOURS = ['#0b7a64', '#e69f00', '#0072b2', '#cc79a7', '#56b4e9', '#d55e00', '#f0e442'];

/** A drawn part, and where the next may start. */
export interface Block {
  svg: string;
  bottom: number;
}

export interface TextStyle {
  size: number;
  fill?: string;
  anchor?: 'start' | 'middle' | 'end';
  bold?: boolean;
}

export function colourOf(index: number, { isRest }: { isRest?: boolean }): string {
  return (!isRest && COLOURS[index]) || REST;
}

export function tag(name: string, attributes: Record<string, string | number>, content = ''): string {
  const pairs = Object.entries(attributes).map(
    ([key, value]) => ` ${key}="${typeof value === 'number' ? +value.toFixed(2) : value}"`,
  );
  return `<${name}${pairs.join('')}>${content}</${name}>`;
}

export function text(
  x: number,
  y: number,
  words: string,
  { size, fill = INK, anchor = 'start', bold }: TextStyle,
): string {
  const style = { 'font-size': size, 'text-anchor': anchor, 'font-weight': bold ? 'bold' : 'normal', fill };
  return tag('text', { x, y, ...style }, escapeXml(words));
}

/** Between two corners. It is never so thin that a value would vanish. */
export function box([x1, y1]: [number, number], [x2, y2]: [number, number], fill: string): string {
  const [width, height] = [Math.max(Math.abs(x2 - x1), 1), Math.max(Math.abs(y2 - y1), 1)];
  return tag('rect', { x: Math.min(x1, x2), y: Math.min(y1, y2), width, height, fill });
}

const CHARACTER_WIDTHS: [RegExp, ems: number][] = [
  [/\p{M}/u, 0],
  [/[\s.,:;'·iIjl|]/u, 0.32],
  [/[()\-frt]/, 0.42],
  [/[mwMW%@…\p{Script=Han}\p{Script=Hangul}\u3040-\u30ff\p{Extended_Pictographic}]/u, 1],
  [/\p{Lu}/u, 0.72],
];

/** An estimate for DejaVu Sans that errs on the wide side. */
export function widthOf(words: string, { size, bold }: TextStyle): number {
  const ems = [...words].map((character) => CHARACTER_WIDTHS.find(([kind]) => kind.test(character))?.[1] ?? 0.64);
  return ems.reduce((sum, em) => sum + em, 0) * size * (bold ? 1.12 : 1);
}

/** Never cuts within a number, since part of a number is another number. */
export function clip(words: string, width: number, style: TextStyle): string {
  if (widthOf(words, style) <= width) return words;
  const characters = [...words];
  while (characters.length > 0 && widthOf(`${characters.join('')}…`, style) > width) characters.pop();
  return `${characters.join('').replace(/[\d\s.,]+$/, '')}…`;
}

export function wrap(words: string, width: number, style: TextStyle, maxLines: number): string[] {
  const lines: string[] = [];
  for (const word of words.split(' ').filter(Boolean)) {
    const longer = `${lines.at(-1)} ${word}`;
    if (lines.length === 0 || (lines.length < maxLines && widthOf(longer, style) > width)) lines.push(word);
    else lines[lines.length - 1] = longer;
  }
  return lines.map((line) => clip(line, width, style));
}

/** Where each series' bar at one point starts and ends. Stacked parts grow away from zero on their own side. */
export function spans(values: (string | null)[], isStacked: boolean): ([from: number, to: number] | undefined)[] {
  const reached = { up: 0, down: 0 };
  return values.map((value) => {
    if (value === null) return undefined;
    const side = Number(value) < 0 ? 'down' : 'up';
    const from = isStacked ? reached[side] : 0;
    reached[side] = from + Number(value);
    return [from, reached[side]];
  });
}
