// "What still lacks a receipt?"

import { z } from 'zod';
import { defineAction } from '../../../core/actions/action.js';
import { ROLES } from '../../../core/auth/actor.js';
import { identifier, join, type Sql, sql } from '../../../core/db/sql.js';
import { say } from '../../../core/i18n/translate.js';
import { readableTable, scopeOf } from '../../../core/tables/access.js';
import { summarise } from '../../../core/tables/card.js';
import type { BooksContext } from '../../../core/tables/context.js';
import { readRows } from '../../../core/tables/rows.js';
import { tableName } from '../../../core/tables/sql.js';
import { builtInTable, type Catalog, type Row } from '../../../core/tables/table.js';
import { TEXTS as CORE_TEXTS } from '../../../core/texts.js';
import { debtKinds, markColumn } from '../../debts/index.js';
import { outsideProfit, withoutTax } from '../../money/index.js';
import { TEXTS } from '../texts.js';
import { type Days, isWithin } from './items.js';

const MAX_LISTED = 20;

export const listMissingReceipts = defineAction({
  name: 'list_missing_receipts',
  description: 'The expenses that need a receipt and have none, the largest first.',
  input: z.object({ from: z.iso.date().nullish(), until: z.iso.date().nullish() }),
  roles: ROLES,
  risk: 'read',
  isForChat: true,
  keyNeeds: { table: 'expense' },
  async run(ctx, days) {
    const { locale } = ctx.actor;
    const table = readableTable(ctx.catalog, ctx.actor, 'expense');
    const count = await countMissingReceipts(ctx, days);
    const rows = await largestWithoutReceipt(ctx, days);
    const lines = [`*${say(locale, TEXTS.receipts.missing, { count })}*`];
    for (const row of rows) lines.push(`• #${row.id} ${await summarise(ctx, table, row)}`);
    if (count > rows.length) lines.push(say(locale, CORE_TEXTS.cards.more, { count: count - rows.length }));
    if (count > 0) lines.push(say(locale, TEXTS.receipts.sendThem));
    return {
      data: { count, ids: rows.map(({ id }) => id) },
      answer: { text: lines.join('\n'), isFinal: true },
      records: rows.map(({ id }) => ({ table: table.key, id: String(id) })),
      foreignText: count > 0,
    };
  },
});

export function largestWithoutReceipt(ctx: BooksContext, days: Days): Promise<Row[]> {
  const largest = sql`ORDER BY t.gross_amount DESC, t.id LIMIT ${MAX_LISTED}`;
  return readRows(ctx, builtInTable(ctx.catalog, 'expense'), 'read', lacksReceipt(ctx.catalog, days), largest);
}

export async function countMissingReceipts({ tx, catalog, actor }: BooksContext, days: Days): Promise<number> {
  const table = builtInTable(catalog, 'expense');
  const [{ count }] = await tx.$queryRaw<[{ count: number }]>`
    SELECT count(*)::int FROM ${tableName(table)} t WHERE ${lacksReceipt(catalog, days)} AND ${scopeOf(actor, table, 'read', 't')}`;
  return count;
}

function lacksReceipt(catalog: Catalog, days: Days): Sql {
  const table = builtInTable(catalog, 'expense');
  // A bill's original is the receipt of its payments.
  const originals = debtKinds(catalog, 'expense').map(
    ({ table: bills, link }) =>
      sql`NOT EXISTS (SELECT FROM ${tableName(bills)} b WHERE b.id = ${identifier('t', link)} AND b.receipt IS NOT NULL)`,
  );
  // The statement, a payslip, a logbook or a lease is their proof, unless tax is claimed back on them.
  const provenOtherwise = [...withoutTax(table), 'rent'];
  return sql`${join([sql`t.receipt IS NULL`, ...originals], ' AND ')}
    AND t.gross_amount > 0 AND ${markColumn(table, 'is_offset')} IS NULL AND ${isWithin(sql`t.date`, days)}
    AND (t.category IN (${join(outsideProfit(table))}) OR t.category IN (${join(provenOtherwise)}) AND t.tax_amount = 0) IS NOT TRUE`;
}
