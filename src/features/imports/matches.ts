// The lines of a file that may be in the books already, as banking's matcher finds them, and what a person says of them.
import { hash } from 'node:crypto';
import type { BooksContext } from '../../core/tables/context.js';
import { tableName } from '../../core/tables/sql.js';
import type { Table } from '../../core/tables/table.js';
import {
  duplicateMark,
  type Match as Found,
  isReadable,
  type Money,
  matchAll,
  nameMatch,
  type Payment,
  signedFor,
} from '../banking/index.js';
import { openDebts, type Side } from '../debts/index.js';
import { isMoneyTable } from '../money/index.js';
import type { Options } from './options.js';
import type { Entry } from './reading/reader.js';

export interface Match extends Pick<Money, 'amount' | 'currency' | 'date'> {
  line: number;
  /** The line's own words. */
  words: string;
  /** Of a record, or of a debt. */
  id: string;
  name: string;
  /** Present when the line settles debts. */
  payments?: Payment[];
  /** It needs nobody's word. Only a statement has such matches. */
  isSure: boolean;
}

/** Gives each record and each debt to one line at most, over all the chunks that it is called with. */
export type Matcher = (entries: Entry[]) => Promise<Match[]>;

export function verdictOn({ matches, apart, same, reviewed }: Options, line: number): 'same' | 'different' | undefined {
  if (apart?.includes(line)) return 'different';
  if (same?.includes(line)) return 'same';
  if (matches === 'same' || matches === 'different') return matches;
  return reviewed === undefined ? undefined : 'same';
}

/** A digest of the matches that a person was shown, so that their tap decides no others. */
export function digestOf(matches: Match[]): string {
  return hash('sha256', JSON.stringify(matches.map(({ line, id, payments }) => [line, id, Boolean(payments)])));
}

export function matchOf(ctx: BooksContext, line: number, money: Omit<Money, 'source'>, found: Found): Match {
  const { amount, currency, date, party, text } = money;
  const [record] = found.kind === 'same' ? found.records : [found.record];
  const payments = found.kind === 'same' && !record ? found.payments : undefined;
  const id = record?.id ?? payments?.[0]?.debt.id ?? '';
  const words = [...new Set([party, text])].filter(Boolean).join(' ');
  return {
    line,
    words,
    amount: amount.replace('-', ''),
    currency,
    date,
    id,
    // Of thousands of matches, few are shown.
    get name() {
      return nameMatch(ctx, found, date);
    },
    payments,
    isSure: found.isSure,
  };
}

/** For a file that is no statement. Undefined when there is nothing that a line could match. */
export async function createMatcher(
  ctx: BooksContext,
  table: Table,
  layout: string,
  isReworded = false,
): Promise<Matcher | undefined> {
  if (!isMoneyTable(table)) return undefined;
  const records = await ctx.tx.$queryRaw<unknown[]>`SELECT 1 FROM ${tableName(table)} LIMIT 1`;
  const side = table.key as Side;
  if (records.length === 0 && (await openDebts(ctx, { side })).length === 0) return undefined;
  const taken = new Set<string>();
  return async (entries) => {
    const sums = entries.map((entry) => moneyOf(table, entry));
    const found = await matchAll(ctx, sums, {
      layouts: [layout],
      isReworded,
      side,
      excludes: (record) => record.side !== table.key || !isReadable(ctx, record) || taken.has(record.id),
    });
    return entries.flatMap(({ line, values }, place) => {
      const [match, money] = [found[place], sums[place]];
      if (match?.kind !== 'same' || !money) return [];
      const [payment, more] = match.payments;
      const key = payment ? `${payment.debt.kind} ${payment.debt.id}` : (match.records[0]?.id ?? '');
      const isWhole = !payment || (!more && Number(payment.amount) === Number(money.amount));
      if (!isWhole || taken.has(key)) return [];
      taken.add(key);
      return { ...matchOf(ctx, line, money, match), amount: String(values.gross_amount), isSure: false };
    });
  };
}

/** A line that may be a record which the actor cannot read is added all the same, and marked for an admin to check. */
export async function markDoubles(ctx: BooksContext, table: Table, entries: Entry[]): Promise<void> {
  if (!isMoneyTable(table) || ctx.actor.role === 'admin') return;
  const sums = entries.map((entry) => moneyOf(table, entry));
  const found = await matchAll(ctx, sums, {
    excludes: (record) => record.side !== table.key || isReadable(ctx, record),
  });
  for (const [place, { values }] of entries.entries()) {
    const match = found[place];
    if (match?.kind === 'same' && match.records.length > 0) Object.assign(values, duplicateMark(table));
  }
}

function moneyOf(table: Table, { values, bank }: Entry): Money {
  return {
    source: 'list',
    amount: signedFor(table.key, String(values.gross_amount)),
    currency: String(values.currency),
    date: String(values.date),
    party: bank?.party ?? values.vendor?.toString(),
    text: values.description?.toString(),
    isCash: values.payment_method === 'cash',
  };
}
