// Reads the records that some sums of money could be, in one statement for each table however many sums there are.
import { queryPrepared } from '../../../core/db/prepared.js';
import { empty, identifier, join, literal, type Sql, sql } from '../../../core/db/sql.js';
import type { BooksContext } from '../../../core/tables/context.js';
import { tableName } from '../../../core/tables/sql.js';
import { builtInTable, type Catalog } from '../../../core/tables/table.js';
import { debtKinds, MOMENT, markColumn, PARTY } from '../../debts/index.js';
import { OWN_TRANSFER } from '../../money/index.js';
import { lineTable, linkColumn, SIDES, type Side } from '../names.js';
import {
  addDays,
  type Indexed,
  type KnownRecord,
  type Money,
  NEARBY_DAYS,
  PAYMENT_DAYS,
  RECURRING_DAYS,
  REFUND_DAYS,
  roundedAmount,
  signedFor,
} from './money.js';
import { keyWord, saysRefund } from './wording.js';

/** The change that adds the simulator's made-up books. */
export const SAMPLES = 'add_samples';

/** How many days before and after the money its record can be. */
const REACH: Record<Money['source'], [number, number]> = {
  bank: [REFUND_DAYS, PAYMENT_DAYS],
  list: [PAYMENT_DAYS, NEARBY_DAYS],
  slip: [PAYMENT_DAYS, NEARBY_DAYS],
  bill: [NEARBY_DAYS, PAYMENT_DAYS],
  typed: [NEARBY_DAYS, NEARBY_DAYS],
  receipt: [NEARBY_DAYS, NEARBY_DAYS],
};

/** Everyone's records, whatever the actor may read. Sample records and offsets are no money, and are left out. */
export async function readKnown(ctx: BooksContext, sums: Indexed<Money>[]): Promise<KnownRecord[]> {
  const [first] = sums;
  if (!first) return [];
  const amounts = [...new Set(sums.map((each) => roundedAmount(each).replace('-', '')))];
  // `IS TRUE` makes Postgres hash many amounts once, whatever its statistics say. It then expects half of all rows to
  // pass, and spends longer on compiling its plan than one entry may take.
  const hasAmount =
    amounts.length === 1
      ? sql`t.gross_amount IN (${amounts[0]}::numeric, -${amounts[0]}::numeric)`
      : sql`(abs(t.gross_amount) IN (SELECT unnest(${`{${amounts.join()}}`}::text::numeric[]))) IS TRUE`;
  const currencies = [...new Set(sums.map(({ currency }) => currency))];
  const isBank = first.source === 'bank';
  const refunders = isBank ? sums.flatMap(({ wording }) => (saysRefund(wording) && keyWord(wording)) || []) : [];

  const known: KnownRecord[][] = [];
  for (const side of SIDES) {
    const line = linkColumn(builtInTable(ctx.catalog, side), 'bank_line');
    const words = side === 'expense' ? sql`concat_ws(' ', t.vendor, t.description)` : sql`t.description`;
    const where = sql`${isInReach(first, sums)} AND (
      ${hasAmount} OR ${line} IS ${isBank ? sql`NULL` : sql`NOT NULL`} AND t.currency <> ALL(${currencies}::text[])
      ${isBank ? sql`OR ${settles(ctx.catalog, side)} AND ${line} IS NULL` : empty}
      ${refunders.length > 0 ? sql`OR fold(${words}) ~ ${patternOf(refunders)}` : empty})`;
    // Every entry asks about one sum, and planning that takes longer than running it. Many sums need a plan of their own.
    known.push(await readRecords(ctx, side, where, { keepsPlan: sums.length === 1 }));
  }
  return known.flat();
}

/** One payment may have become several records: by paying several debts, or by a split. The first stands for them all. */
export async function readWholes(ctx: BooksContext, sum: Money, side: Side): Promise<KnownRecord[]> {
  const table = builtInTable(ctx.catalog, side);
  const line = linkColumn(table, 'bank_line');
  const firsts = sql`
    SELECT min(t.id) FROM ${tableName(table)} t
    WHERE ${isInReach(sum, [sum])} AND t.currency = ${sum.currency} AND ${markColumn(table, 'is_offset')} IS NULL
      AND (${line} IS NOT NULL OR ${settles(ctx.catalog, side)})
    GROUP BY ${line}, CASE WHEN ${line} IS NULL THEN (${identifier('t', PARTY[side])}, t.date, ${MOMENT})::text END
    HAVING count(*) > 1 AND sum(t.gross_amount) = ${signedFor(side, roundedAmount(sum))}::numeric`;
  const records = await readRecords(ctx, side, sql`t.id = ANY(ARRAY(${firsts}))`, { keepsPlan: true });
  return records.map((record) => ({ ...record, amount: sum.amount, isOneOfSeveral: true }));
}

function isInReach({ paidBy, source }: Money, sums: Money[]): Sql {
  const [before, after] = REACH[paidBy ? 'bill' : source];
  const widened = (days: number): number => Math.max(days, RECURRING_DAYS);
  const days = sums.flatMap(({ date, since }) => [date, since ?? date]).sort();
  const [from, until] = [addDays(days[0] ?? '', -widened(before)), addDays(days.at(-1) ?? '', widened(after))];
  return sql`t.date BETWEEN ${from}::date AND ${until}::date`;
}

/** Null stands for false, since an `IS TRUE` would keep Postgres from the index of advances. */
function settles(catalog: Catalog, side: Side): Sql {
  const pays = debtKinds(catalog, side).map(({ link }) => sql`${identifier('t', link)} IS NOT NULL`);
  return sql`(${join([...pays, markColumn(builtInTable(catalog, side), 'is_advance')], ' OR ')})`;
}

function numberPaid(catalog: Catalog, side: Side): Sql {
  const numbers = debtKinds(catalog, side)
    .filter(({ table }) => table.columns.some(({ identity }) => identity === 'number'))
    .map(({ table, link }) => sql`(SELECT number FROM ${tableName(table)} WHERE id = ${identifier('t', link)})`);
  return sql`coalesce(${join([...numbers, sql`NULL::text`])})`;
}

/** Key words have lost the e of ae, oe and ue. */
function patternOf(keyWords: string[]): string {
  return [...new Set(keyWords)].map((word) => word.replace(/[aou]/g, '$&e?')).join('|');
}

export async function readRecords(
  { tx, catalog }: BooksContext,
  side: Side,
  where: Sql,
  { keepsPlan = false } = {},
): Promise<KnownRecord[]> {
  const [table, revenue] = [builtInTable(catalog, side), builtInTable(catalog, 'revenue')];
  const isExpense = side === 'expense';
  // A receipt's payer is kept before a colon in the description.
  const payer = sql`coalesce((SELECT name FROM books.customer WHERE id = t.customer),
    CASE WHEN t.receipt IS NOT NULL THEN substring(t.description FROM '^([^:]+): ') END)`;
  const isPaired = isExpense
    ? sql`EXISTS (SELECT FROM ${tableName(revenue)} r WHERE ${linkColumn(revenue, 'transfer', 'r')} = t.id OFFSET 0)`
    : sql`${linkColumn(revenue, 'transfer')} IS NOT NULL`;
  // Each OFFSET keeps a subquery to its index, even while the statistics still describe an empty table.
  const statement = sql`
    SELECT coalesce(json_agg(k), '[]')::text AS found FROM (
      SELECT ${side}::text AS side, t.id::text, (t.gross_amount * ${literal(isExpense ? -1 : 1)})::text AS amount,
        t.currency, t.date, t.description, t.category, concat_ws(' ', t.description, l.party, l.text) AS text,
        coalesce(${isExpense ? sql`t.vendor` : payer}, l.party) AS party,
        CASE WHEN NOT t.tax_assumed THEN t.tax_rate::text END AS "taxRate",
        (t.tax_assumed AND t.tax_amount <> 0) IS TRUE AS "isTaxAssumed",
        ${linkColumn(table, 'money_account')} AS account, ${linkColumn(table, 'bank_line')} AS line,
        t.owner_id AS "ownerId", (SELECT concat_ws(' ', first_name, last_name) FROM users WHERE id = t.owner_id) AS "ownerName",
        t.receipt IS NOT NULL AS "hasReceipt", (t.payment_method = 'cash') IS TRUE AS "isCash",
        t.receipt IS NOT NULL AND coalesce(t.payment_method, '') NOT IN ('cash', 'card', 'wallet') AS "mayBeBill",
        (t.category = ${OWN_TRANSFER.key}) IS TRUE AS "isTransfer", ${isPaired} AS "isPaired",
        ${settles(catalog, side)} IS TRUE AS settles, ${numberPaid(catalog, side)} AS number,
        ${isExpense ? linkColumn(table, 'recurrence') : sql`NULL`} IS NOT NULL AS "isRecurring",
        coalesce(origin.layouts, '{}') AS layouts
      FROM (SELECT * FROM ${tableName(table)} t WHERE (${where}) AND ${markColumn(table, 'is_offset')} IS NULL OFFSET 0) t
        LEFT JOIN LATERAL (
          SELECT party, text FROM ${tableName(lineTable(catalog))} WHERE id = ${linkColumn(table, 'bank_line')} OFFSET 0
        ) l ON true,
        LATERAL (
          SELECT bool_or(c.action = ${SAMPLES}) AS is_sample, array_agg(layout) FILTER (WHERE layout IS NOT NULL) AS layouts
          FROM edits e, LATERAL (SELECT * FROM changes WHERE id = e.change_id AND undone_by_id IS NULL OFFSET 0) c
            LEFT JOIN LATERAL unnest((SELECT layouts FROM imports WHERE change_id = c.id)) layout ON true
          WHERE e.table_key = ${table.key} AND e.record_id = t.id::text
        ) origin
      WHERE origin.is_sample IS NOT TRUE ORDER BY t.id
    ) k`;
  type Found = [{ found: string }];
  const [{ found }] = await (keepsPlan ? queryPrepared<Found>(tx, statement) : tx.$queryRaw<Found>(statement));
  return JSON.parse(found);
}
