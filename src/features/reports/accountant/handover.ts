// What an accountant needs of a period: one workbook, and the receipts that it points to.

import { fileName, gather } from '../../../core/export/files.js';
import { writeWorkbook, XLSX_TYPE } from '../../../core/export/xlsx.js';
import type { NewFile } from '../../../core/files/store.js';
import { say } from '../../../core/i18n/translate.js';
import { parsePeriod, showPeriod } from '../../../core/query/period.js';
import type { QueryContext } from '../../../core/query/source.js';
import { Refusal } from '../../../core/refusal.js';
import { rowScopeOf } from '../../../core/tables/access.js';
import type { Table } from '../../../core/tables/table.js';
import { TEXTS } from '../texts.js';
import { bindReceipts, type Shelf } from './receipts.js';
import { recordsSheet, type Survey, survey } from './records.js';
import { profitSheet, type Summary, taxSheet } from './summary.js';
import { readShares, type Share } from './totals.js';

export interface Handover {
  summary: Summary;
  survey: Survey;
  workbook: NewFile;
}

export function moneyTables({ catalog, actor }: QueryContext): { open: Table[]; closed: Table[] } {
  const tables = ['revenue', 'expense'].flatMap((key) => catalog.get(key) ?? []);
  const open = tables.filter((table) => rowScopeOf(actor, table, 'read') !== 'none');
  return { open, closed: tables.filter((table) => !open.includes(table)) };
}

/**
 * Resolves to nothing for a period without records. No transaction is open meanwhile, so the totals are read
 * before and after, and the work is refused if they differ: the sheets must agree with each other.
 */
export async function prepareHandover(
  books: QueryContext,
  period: string,
  shelf: Shelf,
): Promise<Handover | undefined> {
  const ctx = withCategories(books);
  const { actor } = ctx;
  const { locale } = actor;
  const { open: tables, closed } = moneyTables(ctx);
  const shares = await allShares(ctx, tables, period);
  const found = await survey(ctx, tables, period);
  if (found.records === 0) return undefined;

  const reaches = new Set(tables.map((table) => rowScopeOf(actor, table, 'read')));
  const summary: Summary = {
    locale,
    currency: ctx.business.currency,
    period: showPeriod(parsePeriod(period, ctx.at, actor.timezone), locale),
    tables,
    shares,
    hasProfit: tables.length === 2 && reaches.size === 1,
    notes: [
      ...tables
        .filter((table) => rowScopeOf(actor, table, 'read') === 'own')
        .map(({ label }) => say(locale, TEXTS.accountant.ownOnly, { table: say(locale, label), name: actor.name })),
      ...(closed.length > 0 ? [say(locale, TEXTS.accountant.closed, { name: actor.name })] : []),
      ...(found.hasOutside ? [say(locale, TEXTS.accountant.outsideNote)] : []),
    ],
  };
  const places = await bindReceipts(ctx, found.captions, summary.period, shelf);
  const lists = tables.map((table) => recordsSheet(ctx, table, period, places));
  const bytes = await gather(writeWorkbook([profitSheet(summary), taxSheet(summary), ...lists]), locale);
  if (JSON.stringify(await allShares(ctx, tables, period)) !== JSON.stringify(shares)) {
    throw new Refusal('conflict', say(locale, TEXTS.accountant.moving));
  }
  const name = fileName([say(locale, TEXTS.accountant.books), summary.period], 'xlsx');
  return { summary, survey: found, workbook: { name, mimeType: XLSX_TYPE, bytes } };
}

/** Categories decide what counts towards profit even once their column is archived, so the sheets must show them. */
function withCategories(ctx: QueryContext): QueryContext {
  const catalog = new Map(ctx.catalog);
  for (const table of moneyTables(ctx).open) {
    const columns = table.columns.map((each) => (each.key === 'category' ? { ...each, archived: undefined } : each));
    catalog.set(table.key, { ...table, columns });
  }
  return { ...ctx, catalog };
}

async function allShares(ctx: QueryContext, tables: Table[], period: string): Promise<Share[]> {
  const shares: Share[][] = [];
  for (const table of tables) shares.push(await readShares(ctx, table, period));
  return shares.flat();
}
