// Stored records are never backfilled, so those that assumed another tax than their category's are mended on request.

import { z } from 'zod';
import { defineAction } from '../../core/actions/action.js';
import type { Command } from '../../core/agent/assistant.js';
import { type Sql, sql } from '../../core/db/sql.js';
import { currencyDigits, formatMoney, isCurrency } from '../../core/i18n/format.js';
import { keywords } from '../../core/i18n/keywords.js';
import { Exact } from '../../core/i18n/numerals.js';
import { say } from '../../core/i18n/translate.js';
import { isUnrestricted, rowScopeOf } from '../../core/tables/access.js';
import type { BooksContext, WriteContext } from '../../core/tables/context.js';
import { readRows, updateRow } from '../../core/tables/rows.js';
import { tableName } from '../../core/tables/sql.js';
import { findOption, type Row, type Table } from '../../core/tables/table.js';
import { categoriesOf, withoutTax } from './categories.js';
import { isOpenDay } from './closed.js';
import { assumedRate } from './settle.js';
import { splitTax } from './tax.js';
import { TEXTS } from './texts.js';

/** For each category. It bounds the transaction, and that of the undo. */
const MAX_MENDED = 2000;

export const mendTax = defineAction({
  name: 'mend_tax',
  description:
    'Takes tax that was only assumed off stored records whose category carries none, such as wages. With a category, gives its records its rate.',
  input: z.object({ category: z.string().nullish() }),
  roles: ['admin'],
  risk: 'approval',
  isForChat: true,
  async run(ctx, { category }) {
    const { locale } = ctx.actor;
    const lines: string[] = [];
    for (const table of writableSides(ctx)) {
      const options = categoriesOf(table);
      const keys = category ? [findOption({ options }, category)] : withoutTax(table);
      for (const { key, label } of options.filter((option) => keys.includes(option.key))) {
        const rate = assumedRate(ctx, table, key);
        const rows = await readRows(
          ctx,
          table,
          'write',
          assumesOther([key], rate),
          sql`ORDER BY t.id LIMIT ${MAX_MENDED}`,
        );
        const name = `${say(locale, label)} (${say(locale, table.label)})`;
        for (const [currency, group] of byCurrency(rows)) {
          const mended: Row[] = [];
          for (const row of group) mended.push(await applyRate(ctx, table, row, rate));
          const [before = '', after = ''] = [group, mended].map((each) => formatMoney(taxIn(each), currency, locale));
          lines.push(`• ${say(locale, TEXTS.mend.line, { name, count: group.length, before, after })}`);
        }
        if (rows.length === MAX_MENDED) lines.push(say(locale, TEXTS.mend.more));
      }
    }
    const count = ctx.edits.length;
    if (count === 0) return { data: { count }, answer: { text: say(locale, TEXTS.mend.nothing), isFinal: true } };
    return {
      data: { count },
      card: { done: say(locale, TEXTS.mend.done), proposal: say(locale, TEXTS.mend.proposal), lines },
      doubts: [say(locale, TEXTS.mend.pastPeriods)],
    };
  },
});

export const mendCommand: Command = {
  names: keywords(TEXTS.commands.mendName),
  help: TEXTS.commands.mend,
  section: 'admin',
  read: (text) => ({ action: mendTax.name, input: { category: text || null } }),
};

/** A line that tells an admin of `mend_tax`, for as long as it has something to do. */
export async function offerToMend(ctx: BooksContext): Promise<string | undefined> {
  if (!isUnrestricted(ctx.actor) || ctx.actor.kind === 'key') return undefined;
  let count = 0;
  for (const table of writableSides(ctx)) {
    const [found] = await ctx.tx.$queryRaw<[{ count: number }]>`
      SELECT count(*)::int FROM ${tableName(table)} t WHERE ${assumesOther(withoutTax(table), '0')}`;
    count += found.count;
  }
  return count > 0 ? say(ctx.actor.locale, TEXTS.mend.offer, { count }) : undefined;
}

/** Splits the record's gross amount anew. Nothing else in it changes, so the table's listeners are not told. */
export function applyRate(ctx: WriteContext, table: Table, row: Row, rate: string, assumed = true): Promise<Row> {
  const digits = currencyDigits(String(row.currency));
  const { gross_amount: _, ...split } = splitTax({ gross: String(row.gross_amount) }, { rate, assumed }, digits);
  return updateRow(ctx, table, row, split);
}

function assumesOther(categories: string[], rate: string): Sql {
  return sql`t.category = ANY(${categories}::text[]) AND t.tax_assumed AND t.tax_rate <> ${rate}::numeric
    AND ${isOpenDay(sql`t.date`)}`;
}

function writableSides({ catalog, actor }: BooksContext): Table[] {
  const tables = ['expense', 'revenue'].flatMap((side) => catalog.get(side) ?? []);
  return tables.filter((table) => rowScopeOf(actor, table, 'write') === 'all');
}

/** Someone's own SQL may have written anything as a currency. */
function byCurrency(rows: Row[]): [string, Row[]][] {
  const currencies = [...new Set(rows.map(({ currency }) => String(currency)))].filter(isCurrency);
  return currencies.map((currency) => [currency, rows.filter((row) => row.currency === currency)]);
}

function taxIn(rows: Row[]): string {
  return Exact.sum(0, ...rows.map((row) => String(row.tax_amount))).toFixed();
}
