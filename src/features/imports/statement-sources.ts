// From a file to a statement for each of its accounts: from a bank's own format, or from a sheet.
import { buffer } from 'node:stream/consumers';
import { formatDate, formatMoney } from '../../core/i18n/format.js';
import { Exact } from '../../core/i18n/numerals.js';
import { say } from '../../core/i18n/translate.js';
import type { Row } from '../../core/tables/table.js';
import {
  groupBy,
  type IncomingLine,
  type IncomingStatement,
  type Statement,
  type StatementLine,
  totalOf,
} from '../banking/index.js';
import { OWN_TRANSFER } from '../money/index.js';
import { type BankFormat, readStatements } from './bank-formats/index.js';
import { chunksOf, type Job, layoutOf } from './job.js';
import type { Options } from './options.js';
import { readBalances } from './reading/balances.js';
import { type BankLine, suggestedCategory } from './reading/reader.js';
import type { Source } from './reading/source.js';
import { findAllTraces, type Item } from './store.js';
import type { Tally } from './tally.js';
import { TEXTS } from './texts.js';

/** A column with more values than this, and no balances, names something other than the business's accounts. */
const MAX_ACCOUNTS = 5;
const TAX_KEYS = ['tax_amount', 'tax_rate', 'net_amount'];

export interface FileLine extends IncomingLine {
  /** By which an import of the same sheet into one table knows it. */
  fingerprint?: string;
}

export interface FileStatement extends IncomingStatement<FileLine> {
  /** Where its own lines and balances contradict each other, in words. */
  faults: string[];
  /** The periods that it is joined from. */
  parts?: Statement[];
}

export async function fromBankFile(
  source: Source,
  format: BankFormat,
  locale: string,
  { encoding }: Options,
): Promise<FileStatement[]> {
  const all = await readStatements(await buffer(source.read()), { locale, encoding });
  // A zip may hold the same day twice.
  const distinct = [...new Map(all.map((each) => [JSON.stringify(each), each])).values()];
  const filled = distinct.filter(({ lines, closing }) => lines.length > 0 || closing);
  let number = 0;
  return [...groupBy(filled, ({ account, currency }) => `${account?.id} ${currency}`).values()].map((group) => {
    const parts = group.toSorted((a, b) => dayOf(a).localeCompare(dayOf(b)));
    const [first, last] = [parts[0], parts.at(-1)] as [Statement, Statement];
    return {
      ...first,
      closing: last.closing,
      lines: parts.flatMap(({ lines }) =>
        lines
          .filter(({ amount }) => Number(amount) !== 0)
          .map((line) => ({ ...line, number: ++number, given: suggested(line) })),
      ),
      pending: parts.reduce((sum, { pending = 0 }) => sum + pending, 0),
      layouts: [format],
      faults: parts.flatMap((part) => imbalanceOf(locale, part)),
      parts,
    };
  });
}

/** As a sheet's reader suggests, so that a line counts alike in every format. */
function suggested({ party, text, code }: StatementLine): Row | undefined {
  const category = suggestedCategory([party, text, code].flatMap((words) => words ?? []));
  return category ? { category } : undefined;
}

function dayOf({ lines, closing }: Statement): string {
  return closing?.date ?? lines[0]?.date ?? '';
}

/** What cannot be read is noted in the jobs' `tallies`. */
export async function fromSheet(
  jobs: Job[],
  tallies: Tally[],
  advance: (lines: number) => void,
): Promise<FileStatement[]> {
  const [{ reading, reader }] = jobs as [Job];
  const { locale, options } = reading;
  const lines: (FileLine & BankLine)[] = [];
  for (const [place, job] of jobs.entries()) {
    for await (const items of chunksOf(job, tallies[place] as Tally, advance)) {
      const traces = await findAllTraces(job.ctx, items);
      for (const item of items) {
        const { bank, line: number, fingerprint } = item;
        if (bank)
          lines.push({ ...bank, number, fingerprint, given: givenBy(job, item), trace: traces.get(fingerprint) });
      }
    }
  }
  for (const { line: number, bank } of tallies[0]?.ownMovements ?? []) {
    if (bank) lines.push({ ...bank, number, given: { category: OWN_TRANSFER.key } });
  }
  for (const tally of tallies) tally.omitted.delete('transfer');
  lines.sort((a, b) => a.number - b.number);

  // Either table's reader will do, and the one that takes fewer lines is quicker.
  const quicker =
    lines.filter(({ amount }) => amount.startsWith('-')).length * 2 > lines.length ? 'revenue' : 'expense';
  const balances = await readBalances(reading, jobs.find(({ table }) => table.key === quicker)?.reader ?? reader);
  const isOneAccount =
    balances.every(({ closing }) => !closing) && (Boolean(options.account) || balances.length > MAX_ACCOUNTS);
  const groups = groupBy(lines, ({ account, currency }) => `${isOneAccount || account} ${currency}`);
  const layouts = jobs.map(layoutOf).sort();
  return [...groups.values()].map((own) => {
    const { account, currency } = own[0] as BankLine;
    const found = balances.find((each) => each.account?.id === account && each.currency === currency);
    const days = own.map(({ date }) => date).sort();
    const printed = (amount?: string, date = ''): Statement['opening'] => (amount ? { amount, date } : undefined);
    const statement = {
      account: {
        id: (isOneAccount && balances.length > 1 ? undefined : account) ?? options.printed?.account,
        kind: reader.signs === 'minus-in' ? ('card' as const) : undefined,
      },
      currency,
      opening: found?.opening ?? printed(options.printed?.opening, days[0]),
      closing: found?.closing ?? printed(options.printed?.closing, days.at(-1)),
      lines: own,
    };
    const broken = found?.brokenAt ? [say(locale, TEXTS.statements.brokenAt, { line: found.brokenAt })] : [];
    return {
      ...statement,
      layouts,
      isReworded: options.reworded,
      faults: [...imbalanceOf(locale, statement), ...broken],
    };
  });
}

/** Without the tax that was only assumed, since that follows the category. */
function givenBy({ table, reader }: Job, { values, isFee }: Item): Row {
  const statesTax = !values.tax_assumed && (isFee || TAX_KEYS.some((key) => reader.mapping.fields.has(key)));
  const columns = table.columns.filter(
    (column) => !column.system && (values[column.key] ?? null) !== null && !TAX_KEYS.includes(column.key),
  );
  const given = Object.fromEntries(columns.map(({ key }) => [key, values[key] ?? null]));
  return statesTax ? { ...given, tax_amount: values.tax_amount ?? null, tax_rate: values.tax_rate ?? null } : given;
}

function imbalanceOf(locale: string, { opening, closing, lines, currency }: Statement): string[] {
  const missing = opening && closing && Exact.sub(closing.amount, opening.amount).minus(totalOf(lines));
  if (!missing || missing.isZero()) return [];
  const amount = formatMoney(missing.abs().toFixed(), currency, locale);
  return [say(locale, TEXTS.statements.unbalanced, { amount, day: formatDate(closing.date, locale) })];
}
