// Finds the table within a file: its headings, below any title, and its data lines without the totals.

import { say } from '../../../core/i18n/translate.js';
import { Refusal } from '../../../core/refusal.js';
import type { Options } from '../options.js';
import { TEXTS } from '../texts.js';
import { readDate, readSpelling } from './dates.js';
import { isQuantity, readFigure } from './numbers.js';
import { firstBytes, type Line, type Lines, MAX_COLUMNS, type Source } from './source.js';
import { CLOSING, isKnownHeading, OPENING, TOTAL, TOTAL_OF } from './vocabulary.js';

const SAMPLE_LINES = 60;
const MAX_LINES_BELOW = 20;
/** A row of stars or dashes. */
const RULE = /^([-*=_]{3,})?$/;

export interface Sheet {
  name: string;
  /** Each differs from the others. A column without one is called by its number. */
  headings: string[];
  /** What stands above the headings. */
  title: Line[];
  /** Where the first line with a date has it, or -1. */
  datePlace: number;
  /** The lines below the headings, without empty ones. */
  lines: Lines;
  /** A line whose cells do not stand under their headings, because of a stray separator or quote. */
  isMisshapen(line: Line): boolean;
}

export async function openSheet(source: Source, locale: string, options: Options): Promise<Sheet> {
  const all = await openLines(source, locale, options);
  const sample: Line[] = [];
  for await (const batch of all()) {
    sample.push(...batch.filter((line) => filled(line) > 0).slice(0, SAMPLE_LINES - sample.length));
    if (sample.length === SAMPLE_LINES) break;
  }
  if (sample.some(({ cells }) => cells.length > MAX_COLUMNS)) {
    throw Refusal.plain('limit', say(locale, TEXTS.refusals.tooWide, { count: MAX_COLUMNS }));
  }
  const first = findFirstLine(sample);
  if (!first) throw Refusal.plain('invalid', say(locale, TEXTS.refusals.noRows));
  const header = holdsData(first) ? undefined : first;
  const start = first.number + (header ? 1 : 0);
  const usual = commonest(sample.filter(({ number }) => number >= start).map(({ cells }) => cells.length));
  const width = first.cells.length;
  const isHeader = ({ cells }: Line): boolean => header?.cells.every((cell, place) => cell === cells[place]) ?? false;
  const dated = sample.find((line) => line.number >= start && line.cells.some(readDate) && !isSummary(line));
  const datePlace = dated?.cells.findIndex(readDate) ?? -1;
  const isData = (line: Line): boolean =>
    line.number >= start && !line.cells.every((cell) => RULE.test(cell)) && !isHeader(line);
  return {
    name: source.name,
    datePlace,
    headings: nameColumns(header?.cells ?? first.cells.map(() => '')),
    title: sample.filter(({ number }) => number < first.number),
    lines: () => withLinesBelow(all(), isData, datePlace),
    isMisshapen: ({ cells }) =>
      cells.length < Math.min(width, usual) ||
      cells.length > Math.max(width, usual) ||
      cells.some((cell, place) => (place >= width ? cell !== '' : swallowsLines(cell))),
  };
}

async function* withLinesBelow(
  batches: AsyncIterable<Line[]>,
  isData: (line: Line) => boolean,
  datePlace: number,
): AsyncGenerator<Line[]> {
  // The latest dated line waits, with those below it, since more of them may be in the next batch.
  let held: Line[] = [];
  for await (const batch of batches) {
    const ready: Line[] = [];
    for (const line of batch) {
      const [above] = held;
      const isKept = isData(line);
      if (isKept && above && !line.cells[datePlace] && held.length <= MAX_LINES_BELOW) {
        above.below = [...(above.below ?? []), line];
        held.push(Object.assign(line, { isBelow: true }));
        continue;
      }
      ready.push(...held);
      held = [];
      if (isKept) (line.cells[datePlace] ? held : ready).push(line);
    }
    yield ready;
  }
  yield held;
}

/** A total or a balance, which would count the other lines again. "Total" beside a date is the fuel brand. */
export function isSummary(line: Line): boolean {
  const { cells } = line;
  if (cells.some((cell) => OPENING.test(cell) || CLOSING.test(cell) || TOTAL_OF.test(cell))) return holdsData(line);
  return cells.some((cell) => TOTAL.test(cell)) && holdsData(line) && !cells.some(readDate);
}

async function openLines(source: Source, locale: string, { sheet, encoding }: Options): Promise<Lines> {
  const start = (await firstBytes(source)).toString('latin1', 0, 8);
  if (start.startsWith('PK\x03\x04')) return (await import('./xlsx.js')).openXlsx(source, locale, sheet);
  // An old workbook, a workbook with a password, or a PDF.
  if (start.startsWith('\xd0\xcf\x11\xe0') || start.startsWith('%PDF')) {
    throw Refusal.plain('invalid', say(locale, TEXTS.refusals.notSpreadsheet));
  }
  return (await import('./csv.js')).openCsv(source, locale, encoding);
}

/** The line with the most headings that exports use, or else the first that is about as wide as the table. */
function findFirstLine(sample: Line[]): Line | undefined {
  const known = sample.map((line) => (holdsData(line) ? 0 : line.cells.filter(isKnownHeading).length));
  const most = Math.max(0, ...known);
  const widest = Math.max(0, ...sample.map(filled));
  const usual = commonest(sample.map(({ cells }) => cells.length));
  const wide = sample.filter((line) => filled(line) > widest / 2 && line.cells.length >= usual - 1);
  if (most >= 2) return sample[known.indexOf(most)];
  // Details of the export may stand above the headings, and then an empty line or a fuller one follows them.
  const fullest = wide.find((line) => filled(line) === widest);
  return fullest && !holdsData(fullest) && wide.some(holdsData) && isAboveData(fullest, wide) ? fullest : wide[0];
}

function isAboveData(line: Line, lines: Line[]): boolean {
  return lines.filter((other) => holdsData(other) && other.number > line.number).length * 2 >= lines.length - 1;
}

/** A year may be a heading. No other number or date is. */
function holdsData({ cells }: Line): boolean {
  return cells.some((cell) => {
    const figure = /^(19|20)\d\d$/.test(cell) ? undefined : readFigure(cell);
    return (figure && isQuantity(figure)) || readSpelling(cell);
  });
}

/** A quote that is not closed takes the following lines into its cell. */
function swallowsLines(cell: string): boolean {
  return cell.startsWith('"') && cell.includes('\n');
}

function nameColumns(cells: string[]): string[] {
  const names = cells.map((cell) =>
    cell
      .replace(/[\uff01-\uff5e]/g, (wide) => wide.normalize('NFKC'))
      .replace(/\s+/g, ' ')
      .slice(0, 60),
  );
  return names.map((name, place) => (name && names.indexOf(name) === place ? name : `${name} #${place + 1}`.trim()));
}

function filled({ cells }: Line): number {
  return cells.filter(Boolean).length;
}

function commonest(values: number[]): number {
  const count = (value: number): number => values.filter((each) => each === value).length;
  return values.toSorted((a, b) => count(b) - count(a))[0] ?? 0;
}
