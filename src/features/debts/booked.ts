// A customer's payment may be in the books already: from a bank's statement, as a plain entry, or from a colleague.
import { sql } from '../../core/db/sql.js';
import { formatDate } from '../../core/i18n/format.js';
import { say } from '../../core/i18n/translate.js';
import { pick, pickedFor } from '../../core/question.js';
import { writableTable } from '../../core/tables/access.js';
import { summarise } from '../../core/tables/card.js';
import type { BooksContext, WriteContext } from '../../core/tables/context.js';
import { lockRecord } from '../../core/tables/records.js';
import { readRows } from '../../core/tables/rows.js';
import { tableName } from '../../core/tables/sql.js';
import { builtInTable, type Row, type Table } from '../../core/tables/table.js';
import { NEARBY_DAYS, outsideProfit } from '../money/index.js';
import { customerName } from './card.js';
import { isOfParty, isPlain, MOMENT, markColumn, type Party } from './kinds.js';
import { TEXTS } from './texts.js';

const MAX_OFFERED = 5;
/** The key of the pick that says which revenue holds the money already, or "new". */
export const BOOKED_AS = 'booked_as';
/** The first release stored that pick under these words. */
export const BOOKED_AS_LABEL = TEXTS.payments.newOrBooked;

/** `since` is the earliest day that the money can have come on, and `date` the latest. */
type Sought = Record<'amount' | 'currency' | 'since' | 'date', string> & {
  text?: string;
  party?: string;
  isCash: boolean;
};

declare module '../../core/tables/hooks.js' {
  interface TableHooks {
    /** On revenue: the ids of the records that may be this payment already, the likeliest first. */
    findPayment?(ctx: BooksContext, table: Table, payment: Sought): Promise<string[]>;
  }
}

/** The plain revenue that is this money, locked. The person says whether it is. */
export async function alreadyBooked(ctx: WriteContext, sought: Sought): Promise<Row | undefined> {
  const { locale } = ctx.actor;
  const revenue = writableTable(ctx.catalog, ctx.actor, 'revenue');
  const ids = sql`${(await revenue.hooks?.findPayment?.(ctx, revenue, sought)) ?? []}::bigint[]`;
  const like = await readRows(
    ctx,
    revenue,
    'read',
    sql`t.id = ANY(${ids})`,
    sql`ORDER BY array_position(${ids}, t.id)`,
  );
  const isFree = (row: Row): boolean =>
    isPlain(ctx.catalog, revenue, row) &&
    row.currency === sought.currency &&
    !outsideProfit(revenue).includes(String(row.category));
  const free = like.filter(isFree).slice(0, MAX_OFFERED);
  const subject = { key: BOOKED_AS, label: say(locale, BOOKED_AS_LABEL) };
  if (free.length === 0 && pickedFor(ctx, subject) === undefined) return undefined;
  const candidates = [{ id: 'new', title: say(locale, TEXTS.payments.newPayment), description: '' }];
  for (const row of free) {
    const title = `${say(locale, TEXTS.payments.alreadyBooked)} #${row.id}`;
    candidates.push({ id: String(row.id), title, description: await summarise(ctx, revenue, row) });
  }
  const picked = pick(ctx, subject, candidates);
  return picked === 'new' ? undefined : lockRecord(ctx, revenue, picked);
}

/** A line if the customer paid an equal sum at about that time. */
export async function warnOfRepeat(
  ctx: BooksContext,
  customer: Party,
  { amount, date }: Record<'amount' | 'date', string>,
): Promise<string[]> {
  const { locale } = ctx.actor;
  const revenue = builtInTable(ctx.catalog, 'revenue');
  const [twin] = await ctx.tx.$queryRaw<{ date: string }[]>`
    SELECT t.date::text FROM ${tableName(revenue)} t
    WHERE ${isOfParty(customer)} AND t.currency = ${customer.currency} AND ${markColumn(revenue, 'is_offset')} IS NULL
      AND t.date BETWEEN ${date}::date - ${NEARBY_DAYS}::int AND ${date}::date + ${NEARBY_DAYS}::int
    GROUP BY t.date, ${MOMENT} HAVING sum(t.gross_amount) = ${amount}::numeric LIMIT 1`;
  if (!twin) return [];
  const name = await customerName(ctx, customer.party);
  return [say(locale, TEXTS.payments.likeEarlier, { name, date: formatDate(twin.date, locale) })];
}
