// What became of a file's lines in one table, or would become of them.
import type { Decimal } from 'decimal.js';
import { Exact } from '../../core/i18n/numerals.js';
import type { Table } from '../../core/tables/table.js';
import type { Match } from './matches.js';
import type { Entry, Omission, Problem, Reason } from './reading/reader.js';
import type { Profile } from './reading/survey.js';

const MAX_PROBLEMS = 1000;
const MAX_EXAMPLES = 5;

export class Heap {
  count = 0;
  /** The first few. */
  readonly lines: number[] = [];
  readonly totals = new Map<string, Decimal>();

  add(line?: number, money?: { amount: string; currency: string }): void {
    if (this.count++ < MAX_EXAMPLES && line) this.lines.push(line);
    if (money) this.totals.set(money.currency, this.totalOf(money.currency).plus(money.amount));
  }

  totalOf(currency: string): Decimal {
    return this.totals.get(currency) ?? new Exact(0);
  }
}

export class Tally {
  readonly added = new Heap();
  /** Lines that an earlier import brought. */
  known = 0;
  /** Bank lines that the books hold, where the actor may not be told so. */
  leftToAdmin = 0;
  matched = 0;
  /** Filled by a dry run. */
  matches: Match[] = [];
  readonly omitted = new Map<Reason, Heap>();
  /** A payment service's top-ups and payouts, which a statement books as transfers. */
  readonly ownMovements: Pick<Omission, 'line' | 'bank'>[] = [];
  readonly problems: Problem[] = [];
  problemCount = 0;
  readonly unfit = new Map<Profile, { count: number; cell: string }>();
  readonly outsideProfit = { count: 0, words: '' };
  assumesTax = false;
  period?: { first: string; last: string };

  private readonly moneyKey?: string;

  constructor(readonly table: Table) {
    this.moneyKey = table.columns.find(({ type, archived }) => type === 'money' && !archived)?.key;
  }

  add({ line, values, unfit, seemsOutsideProfit }: Omit<Entry, 'identity'>): void {
    const amount = values[this.moneyKey ?? ''];
    const { currency } = values;
    this.added.add(line, amount && currency ? { amount: String(amount), currency: String(currency) } : undefined);
    for (const { profile, cell } of unfit) {
      const { count = 0, cell: first = cell } = this.unfit.get(profile) ?? {};
      this.unfit.set(profile, { count: count + 1, cell: first });
    }
    if (seemsOutsideProfit && this.outsideProfit.count++ === 0)
      this.outsideProfit.words = String(values.description ?? '');
    this.assumesTax ||= values.tax_assumed === true && Number(values.tax_rate) > 0;
    const date = values[this.table.dateColumn ?? '']?.toString().slice(0, 10);
    if (!date) return;
    this.period ??= { first: date, last: date };
    if (date < this.period.first) this.period.first = date;
    if (date > this.period.last) this.period.last = date;
  }

  /** Moves a line from added to matched. A dry run knows its matches only once it has read every line. */
  recount({ amount, currency }: Match): void {
    this.added.count--;
    this.added.totals.set(currency, this.added.totalOf(currency).minus(amount));
    this.matched++;
  }

  omit(omission: Partial<Omission> & Pick<Omission, 'reason'>): void {
    const { line, reason, money, bank } = omission;
    if (reason === 'transfer' && line) this.ownMovements.push({ line, bank });
    const heap = this.omitted.get(reason) ?? new Heap();
    heap.add(line, money);
    this.omitted.set(reason, heap);
  }

  refuse(problem: Problem): void {
    if (this.problemCount++ < MAX_PROBLEMS) this.problems.push(problem);
  }
}
