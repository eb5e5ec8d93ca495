// One pass over a whole file, which notes what each column holds. Formats are settled from this, never from a sample.

import { say } from '../../../core/i18n/translate.js';
import { Refusal } from '../../../core/refusal.js';
import { DATE_ORDERS, type DateOrder } from '../options.js';
import { TEXTS } from '../texts.js';
import { readSpelling, type Spelling } from './dates.js';
import { type DecimalMark, type Figure, isQuantity, readFigure } from './numbers.js';
import { isSummary, type Sheet } from './sheet.js';

const MAX_LINES = 2_000_000;
const MAX_DISTINCT = 12;

export interface Example<T> {
  line: number;
  cell: string;
  parsed: T;
}

export interface Survey {
  lineCount: number;
  columns: Profile[];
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
  /** How many dates need an order, and for each order how many of them it can read, over which years. */
  unordered = 0;
  orders = new Map<DateOrder, { count: number; years: Set<number> }>();
  /** The first date that two orders read differently. */
  doubtfulDate?: Example<Spelling>;

  constructor(
    readonly place: number,
    readonly heading: string,
  ) {}

  get isNumeric(): boolean {
    return this.numbers > this.filled / 2;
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
      const { count = 0, years = new Set<number>() } = this.orders.get(order) ?? {};
      this.orders.set(order, { count: count + 1, years: years.add(Number(date.slice(0, 4))) });
    }
    if (!this.doubtfulDate && new Set(Object.values(byOrder).filter(Boolean)).size > 1) this.doubtfulDate = example;
  }
}

export async function surveySheet(sheet: Sheet, locale: string): Promise<Survey> {
  const columns = sheet.headings.map((heading, place) => new Profile(place, heading));
  let lineCount = 0;
  for await (const batch of sheet.lines()) {
    lineCount += batch.length;
    if (lineCount > MAX_LINES) throw new Refusal('limit', say(locale, TEXTS.refusals.tooLong, { count: MAX_LINES }));
    for (const line of batch) {
      if (sheet.isMisshapen(line) || isSummary(line)) continue;
      for (const column of columns) {
        const cell = line.cells[column.place];
        if (cell) column.note(cell, line.number);
      }
    }
  }
  if (lineCount === 0) throw new Refusal('invalid', say(locale, TEXTS.refusals.noRows));
  return { lineCount, columns };
}
