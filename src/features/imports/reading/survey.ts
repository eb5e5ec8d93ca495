// One pass over a whole file, which notes what each column holds. Formats are settled from this, never from a sample.

import { say } from '../../../core/i18n/translate.js';
import { Refusal } from '../../../core/refusal.js';
import { DATE_ORDERS, type DateOrder } from '../options.js';
import { TEXTS } from '../texts.js';
import { mayBeDate, readDate, readSpelling, type Spelling } from './dates.js';
import { type DecimalMark, type Figure, isQuantity, magnitude, readFigure } from './numbers.js';
import type { Series } from './proof.js';
import { isSummary, type Sheet } from './sheet.js';
import { type Line, MAX_LINES } from './source.js';

const SAMPLE_LINES = 200;
const MAX_SUMMARIES = 20;
const MAX_DISTINCT = 12;

export interface Example<T> {
  line: number;
  cell: string;
  parsed: T;
}

export interface Survey {
  lineCount: number;
  columns: Profile[];
  /** The first lines of data. Columns are compared with each other on these. */
  sample: Line[];
  /** The first and the last lines that state a total or a balance. */
  summaries: Line[];
  /** The number of the line at which the notes below the data begin, or Infinity. */
  footer: number;
}

export class Profile {
  filled = 0;
  characters = 0;
  example = '';
  /** How often each value occurs, while there are few. */
  distinct: Map<string, number> | undefined = new Map();

  numbers = 0;
  positives = 0;
  negatives = 0;
  flows = { in: 0, out: 0 };
  /** Of the sizes, roughly. It tells whether two columns hold the same numbers. */
  sum = 0;
  series: Series = [];
  /** Whether any number is 1 or more, so that the column cannot hold fractions such as 0.19. */
  reachesOne = false;
  /** A leading zero or plus, or more digits than a quantity has: a phone or account number. */
  hasCodes = false;
  /** The most decimal places in any number. */
  finest = 0;
  marks = new Set<DecimalMark>();
  units = new Set<string>();
  /** The first number with two readings. */
  doubtfulNumber?: Example<Figure>;

  dates = 0;
  hasTime = false;
  /** How many dates need an order, and for each order how many of them it can read, in which months. */
  unordered = 0;
  orders = new Map<DateOrder, { count: number; months: Set<string> }>();
  /** The first date that two orders read differently. */
  doubtfulDate?: Example<Spelling>;

  constructor(
    readonly place: number,
    readonly heading: string,
  ) {}

  get isNumeric(): boolean {
    return this.numbers > this.filled / 2;
  }

  get isSigned(): boolean {
    return this.negatives + this.flows.in + this.flows.out > 0;
  }

  get isDated(): boolean {
    return this.dates > this.filled / 2;
  }

  note(cell: string, line: number): void {
    this.filled++;
    this.characters += cell.length;
    this.example ||= cell;
    if (this.distinct && this.distinct.set(cell, (this.distinct.get(cell) ?? 0) + 1).size > MAX_DISTINCT)
      this.distinct = undefined;
    const spelling = readSpelling(cell);
    const figure = spelling ? undefined : readFigure(cell);
    if (spelling) this.noteDate({ line, cell, parsed: spelling });
    if (figure) this.noteNumber({ line, cell, parsed: figure });
  }

  private noteNumber(example: Example<Figure>): void {
    const { readings, mark, negative, flow, unit } = example.parsed;
    if (readings.length > 1) this.doubtfulNumber ??= example;
    if (!isQuantity(example.parsed)) return;
    const size = Number(readings[0]);
    this.numbers++;
    this.sum += size;
    if (flow) this.flows[flow]++;
    else if (size > 0) this[negative ? 'negatives' : 'positives']++;
    this.reachesOne ||= size >= 1 && unit !== '%';
    this.hasCodes ||= /^(0\d|\+?\d{10})/.test(example.cell);
    if (readings.length === 1) this.finest = Math.max(this.finest, readings[0]?.split('.')[1]?.length ?? 0);
    if (mark) this.marks.add(mark);
    if (unit) this.units.add(unit);
  }

  private noteDate(example: Example<Spelling>): void {
    const { certain, byOrder, time } = example.parsed;
    this.dates++;
    this.hasTime ||= time !== undefined;
    if (certain) return;
    this.unordered++;
    for (const order of DATE_ORDERS) {
      const date = byOrder[order];
      if (!date) continue;
      const { count = 0, months = new Set<string>() } = this.orders.get(order) ?? {};
      this.orders.set(order, { count: count + 1, months: months.add(date.slice(0, 7)) });
    }
    if (!this.doubtfulDate && new Set(Object.values(byOrder).filter(Boolean)).size > 1) this.doubtfulDate = example;
  }
}

export async function surveySheet(sheet: Sheet, locale: string): Promise<Survey> {
  const columns = sheet.headings.map((heading, place) => new Profile(place, heading));
  const survey: Survey = { lineCount: 0, columns, sample: [], summaries: [], footer: Infinity };
  const { sample, summaries } = survey;
  let previous = 0;
  for await (const batch of sheet.lines()) {
    survey.lineCount += batch.length;
    if (survey.lineCount > MAX_LINES)
      throw Refusal.plain('limit', say(locale, TEXTS.refusals.tooLong, { count: MAX_LINES }));
    for (const line of batch) {
      const { number, cells } = line;
      const date = cells[sheet.datePlace] ?? '';
      const isTotal = isSummary(line);
      const isData = !isTotal && !sheet.isMisshapen(line);
      if (isTotal) summaries.splice(Math.min(summaries.length, MAX_SUMMARIES), 1, line);
      if (isData && mayBeDate(date)) survey.footer = Infinity;
      else if (number > previous + 1 || !isData || !hasWordsAndFigures(cells.toSpliced(sheet.datePlace, 1)))
        survey.footer = Math.min(survey.footer, number);
      previous = number;
      if (!isData) continue;
      if (sample.length < SAMPLE_LINES && (sheet.datePlace < 0 || readDate(date))) sample.push(line);
      for (const column of columns) {
        const cell = cells[column.place];
        if (cell) column.note(cell, number);
      }
    }
  }
  // Without a line that has a date, nothing tells data from notes.
  if (sheet.datePlace < 0) survey.footer = Infinity;
  if (survey.lineCount === 0) throw Refusal.plain('invalid', say(locale, TEXTS.refusals.noRows));
  for (const column of columns)
    column.series = sample.map(({ cells }) => roughValue(column, cells[column.place] ?? ''));
  return survey;
}

/** A payment whose date is wrong still has both. */
function hasWordsAndFigures(cells: string[]): boolean {
  return cells.some(readFigure) && cells.some((cell) => cell && !readFigure(cell));
}

function roughValue({ marks: [mark] }: Profile, cell: string): number | undefined {
  const figure = readFigure(cell);
  if (!figure || !isQuantity(figure)) return undefined;
  const size = magnitude(figure, mark) ?? Math.max(...figure.readings.map(Number));
  return Number(size) * (figure.negative || figure.flow === 'out' ? -1 : 1);
}
