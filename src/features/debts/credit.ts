// A party's credit: its advances, and its debts that are below zero. Using it never changes an old record, which may
// lie in a closed period. It adds a negative record, which takes back its share of the credit's tax.
import type { Decimal } from 'decimal.js';
import { identifier, sql } from '../../core/db/sql.js';
import { currencyDigits, formatMoney } from '../../core/i18n/format.js';
import { Exact } from '../../core/i18n/numerals.js';
import { say } from '../../core/i18n/translate.js';
import { Refusal } from '../../core/refusal.js';
import { writableTable } from '../../core/tables/access.js';
import { type BooksContext, today, type WriteContext } from '../../core/tables/context.js';
import { withDigits } from '../../core/tables/currency.js';
import { insertRow } from '../../core/tables/rows.js';
import { tableName } from '../../core/tables/sql.js';
import { builtInTable, type Row } from '../../core/tables/table.js';
import { round, splitInProportion } from '../money/index.js';
import { type DebtRef, isOfParty, markColumn, markKey, type Party, partsByRate, partyOf } from './kinds.js';
import { type Part, paidParts, totalOf } from './parts.js';
import {
  advanceOf,
  book,
  type LockedDebt,
  lockDebt,
  lockParty,
  type Payment,
  payableDebts,
  paymentOf,
} from './settle.js';
import { TEXTS } from './texts.js';

/** An advance, or a part of one. */
export interface Deposit extends Part {
  date: string;
}

/** Credit that is about to be used. */
interface Drawn {
  /** The negative record. */
  values: Row;
  /** The first day on which all of it was there. */
  since: string;
  deposits: Deposit[];
}

export interface Application {
  /** The debts to pay, in this order. By default all of the party's, the oldest first. */
  to?: DebtRef[];
  /** Only these credit notes, or only advances. By default all credit notes, and then the advances. */
  from?: DebtRef[] | 'advances';
  /** Today, unless given, and never before the credit or the debt was there. */
  date?: string;
}

export interface Applied {
  total: string;
  /** The part of the total that came from advances. */
  deposits: Deposit[];
}

export async function applyCredit(ctx: WriteContext, party: Party, how: Application = {}): Promise<Applied> {
  await lockParty(ctx, party);
  let total = new Exact(0);
  const deposits: Deposit[] = [];
  for (const ref of how.to ?? (await payableDebts(ctx, party))) {
    const debt = await lockDebt(ctx, ref);
    const outstanding = new Exact(String(debt.row.outstanding_amount ?? 0));
    if (outstanding.lte(0)) continue;
    const credit = await drawCredit(ctx, party, outstanding, how.from);
    if (credit.length === 0) break;
    for (const drawn of credit) {
      const amount = amountOf(drawn);
      const date = latest([how.date ?? today(ctx), drawn.since, String(debt.row.date)]);
      await addOffset(ctx, party, date, [drawn.values, await paymentOf(ctx, debt, amount)]);
      total = total.plus(amount);
      deposits.push(...drawn.deposits);
    }
  }
  return { total: total.toFixed(), deposits };
}

/** Turns the deposits that were applied to the debt into credit again, with the tax that they had. Returns their sum. */
export async function returnDeposits(ctx: WriteContext, ref: DebtRef): Promise<string> {
  const debt = await lockDebt(ctx, ref);
  const party = partyOf(debt.kind.side, debt.row);
  const { money } = debt.kind;
  const used = (await offsetsOf(ctx, debt)).map(({ credit }) => credit);
  const parts = await ctx.tx.$queryRaw<Part[]>`
    SELECT p.rate::text, (-p.gross)::text AS gross, (-p.tax)::text AS tax FROM ${tableName(money)} t, ${partsByRate('t')} p
    WHERE t.id = ANY(${used}::bigint[]) AND ${markColumn(money, 'is_advance')}`;
  // Some of it may have been refunded since.
  const amount = Exact.min(totalOf(parts), totalOf(await paidParts(ctx, debt.kind, debt.row)));
  if (amount.lte(0)) return '0';
  const advance = { ...advanceOf(ctx, party), ...splitOver(parts, amount, party) };
  await addOffset(ctx, party, today(ctx), [await paymentOf(ctx, debt, amount.negated()), advance]);
  return amount.toFixed();
}

/** The ids of the debt's payments from credit, each with that of the negative record, which was added just before it. */
export function offsetsOf(
  { tx }: BooksContext,
  { kind, row }: LockedDebt,
): Promise<Record<'payment' | 'credit', string>[]> {
  const { money, link, side } = kind;
  return tx.$queryRaw`
    SELECT p.id::text AS payment, c.id::text AS credit FROM ${tableName(money)} p, LATERAL (
      SELECT t.id FROM ${tableName(money)} t
      WHERE ${markColumn(money, 'is_offset')} AND ${isOfParty(partyOf(side, row))} AND t.id < p.id
        AND t.date = p.date AND t.created_at = p.created_at AND t.gross_amount = -p.gross_amount
      ORDER BY t.id DESC LIMIT 1
    ) c
    WHERE ${identifier('p', link)} = ${String(row.id)}::bigint AND ${markColumn(money, 'is_offset', 'p')} AND p.gross_amount > 0`;
}

/** Books that credit was paid back: `amount`, which is above zero, or else all of it. Returns the negative records. */
export async function refundCredit(
  ctx: WriteContext,
  party: Party,
  { amount, from, ...payment }: Partial<Payment> & Pick<Application, 'from'>,
): Promise<Row[]> {
  await lockParty(ctx, party);
  const wanted = new Exact(amount ? withDigits(ctx, 'amount', amount, party.currency) : Number.POSITIVE_INFINITY);
  const credit = await drawCredit(ctx, party, wanted, from);
  const found = Exact.sum(0, ...credit.map(amountOf));
  if (found.isZero() || (amount && found.lt(wanted))) {
    const { locale } = ctx.actor;
    const blanks = { amount: formatMoney(found.toFixed(), party.currency, locale) };
    throw Refusal.plain('conflict', say(locale, TEXTS.refusals.tooLittleCredit, blanks));
  }
  const records: Row[] = [];
  for (const { values } of credit) records.push(await book(ctx, party, values, payment));
  return records;
}

/** Up to `wanted` of the party's credit. Stores nothing. */
async function drawCredit(
  ctx: BooksContext,
  party: Party,
  wanted: Decimal,
  from?: Application['from'],
): Promise<Drawn[]> {
  let rest = wanted;
  const drawn: Drawn[] = [];
  for (const ref of from === 'advances' ? [] : (from ?? (await payableDebts(ctx, party, true)))) {
    const debt = await lockDebt(ctx, ref);
    const credit = debt.kind.isCancelled(debt.row)
      ? totalOf(await paidParts(ctx, debt.kind, debt.row))
      : new Exact(String(debt.row.outstanding_amount ?? 0)).negated();
    const amount = Exact.min(rest, credit);
    if (amount.lte(0)) continue;
    drawn.push({ values: await paymentOf(ctx, debt, amount.negated()), since: String(debt.row.date), deposits: [] });
    rest = rest.minus(amount);
  }
  const deposits = Array.isArray(from) ? [] : await drawDeposits(ctx, party, rest);
  if (deposits.length === 0) return drawn;
  const values = { ...advanceOf(ctx, party), ...splitOver(deposits, totalOf(deposits).negated(), party) };
  return [...drawn, { values, since: latest(deposits.map(({ date }) => date)), deposits }];
}

/** The oldest first. Each takes its share of the tax that is left at its rate, so the last leaves none behind. */
async function drawDeposits(ctx: BooksContext, party: Party, wanted: Decimal): Promise<Deposit[]> {
  const unused = await unusedDeposits(ctx, party);
  const left = new Map(unused.map(({ rate, grossLeft, taxLeft }) => [rate, { gross: grossLeft, tax: taxLeft }]));
  const digits = currencyDigits(party.currency);
  let rest = wanted;
  return unused.flatMap(({ date, rate, ...deposit }) => {
    const [gross, atRate] = [Exact.min(rest, deposit.gross), left.get(rate)];
    if (gross.isZero() || !atRate) return [];
    const tax = round(gross.times(atRate.tax).div(atRate.gross), digits);
    left.set(rate, { gross: Exact.sub(atRate.gross, gross).toFixed(), tax: Exact.sub(atRate.tax, tax).toFixed() });
    rest = rest.minus(gross);
    return { date, rate, gross: gross.toFixed(digits), tax: tax.toFixed(digits) };
  });
}

type Unused = Record<'date' | 'rate' | 'gross' | 'grossLeft' | 'taxLeft', string>;

/**
 * What is left at a rate belongs to the newest deposits. They count whoever booked them, or a colleague's invoice
 * would ask for them again.
 */
function unusedDeposits({ tx, catalog }: BooksContext, party: Party): Promise<Unused[]> {
  const money = builtInTable(catalog, party.side);
  const isReceived = sql`${markColumn(money, 'is_offset')} IS NULL`;
  return tx.$queryRaw`
    SELECT date::text, trim_scale(rate)::text AS rate, least(gross, gross_left - newer)::text AS gross,
      gross_left::text AS "grossLeft", tax_left::text AS "taxLeft"
    FROM (
      SELECT t.id, t.date, p.rate, p.gross, sum(p.gross) OVER at_rate AS gross_left, sum(p.tax) OVER at_rate AS tax_left,
        sum(greatest(p.gross, 0)) OVER (at_rate ORDER BY ${isReceived} DESC, t.date DESC, t.id DESC ROWS UNBOUNDED PRECEDING)
          - p.gross AS newer
      FROM ${tableName(money)} t, ${partsByRate('t')} p
      WHERE ${markColumn(money, 'is_advance')} AND ${isOfParty(party)} AND t.currency = ${party.currency}
      WINDOW at_rate AS (PARTITION BY p.rate)
    ) d WHERE gross > 0 AND newer < gross_left ORDER BY d.date, id`;
}

/** The records add up to nothing. No money moves, so they get no account and pass the listeners by. */
async function addOffset(ctx: WriteContext, { side, currency }: Party, date: string, records: Row[]): Promise<void> {
  const money = writableTable(ctx.catalog, ctx.actor, side);
  const shared = { currency, date, owner_id: ctx.actor.userId, [markKey(money, 'is_offset')]: true };
  for (const values of records) await insertRow(ctx, money, { ...values, ...shared });
}

function splitOver(deposits: Part[], amount: Decimal, { currency }: Party): Row {
  const parts = [...new Set(deposits.map(({ rate }) => rate))].map((rate) => {
    const alike = deposits.filter((each) => each.rate === rate);
    return { rate, gross: totalOf(alike).toFixed(), tax: Exact.sum(...alike.map(({ tax }) => tax)).toFixed() };
  });
  return splitInProportion(parts, amount.toFixed(), currencyDigits(currency));
}

function amountOf({ values }: Drawn): Decimal {
  return new Exact(String(values.gross_amount)).negated();
}

function latest(days: string[]): string {
  return String(days.toSorted().at(-1));
}
