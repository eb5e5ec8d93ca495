// The records and debts behind the totals, by date, and which receipt belongs to which.

import { sheetRows } from '../../../core/export/sheet.js';
import type { Sheet } from '../../../core/export/xlsx.js';
import { formatPercent } from '../../../core/i18n/format.js';
import { say } from '../../../core/i18n/translate.js';
import { type QueryPage, readPages } from '../../../core/query/pages.js';
import type { QueryContext } from '../../../core/query/source.js';
import type { Term } from '../../../core/query/term.js';
import { identityOf, type Table } from '../../../core/tables/table.js';
import { debtKinds, markKey } from '../../debts/index.js';
import { isMoneyTable, outsideProfit, type TaxPart } from '../../money/index.js';
import { PAGE_SIZE } from '../../reports/index.js';
import { TEXTS } from './texts.js';

export interface Survey {
  records: number;
  /** Expenses and bills that are in the totals and have no receipt. */
  bare: number;
  hasOutside: boolean;
  /** By file id. A statement that many records share is named after the first. */
  captions: Map<number, string>;
  /** The files of bills, which may be e-invoices. */
  originals: Set<number>;
}

/** The first columns of a sheet. The table's other columns follow. */
const LEADING = [
  'id',
  'date',
  'number',
  'description',
  'vendor',
  'category',
  'currency',
  'net_amount',
  'tax_amount',
  'gross_amount',
  'tax_rate',
  'tax_assumed',
  'receipt',
];

export async function survey(ctx: QueryContext, tables: Table[], period: string): Promise<Survey> {
  const found: Survey = { records: 0, bare: 0, hasOutside: false, captions: new Map(), originals: new Set() };
  for (const table of tables.filter(hasReceipts)) {
    // A bill is the receipt of its payments.
    const links = debtKinds(ctx.catalog).flatMap(({ money, link }) => (money.key === table.key ? link : []));
    const marks = table.key === 'expense' ? [...links, markKey(table, 'is_offset')] : [];
    const select = ['date', 'gross_amount', 'category', 'receipt', ...marks];
    for await (const { terms, rows } of pagesOf(ctx, table, period, select)) {
      for (const entries of rows) {
        const row = Object.fromEntries(terms.map(({ name }, index) => [name, entries[index]?.key]));
        const isOutside = outsideProfit(table).includes(row.category ?? '');
        if (isMoneyTable(table)) found.records++;
        else if (row.receipt) found.originals.add(Number(row.receipt));
        found.hasOutside ||= isOutside;
        const isCost = isMoneyTable(table)
          ? table.key === 'expense' && !marks.some((key) => row[key])
          : Number(row.gross_amount) > 0;
        if (isCost && !row.receipt && !isOutside) found.bare++;
        if (!row.receipt || found.captions.has(Number(row.receipt))) continue;
        const caption = `${say(ctx.actor.locale, table.label)} #${row.id} · ${row.date} · ${row.gross_amount} ${row.currency}`;
        found.captions.set(Number(row.receipt), caption);
      }
    }
  }
  return found;
}

/** `places` says where each receipt is, by file id. */
export function recordsSheet(ctx: QueryContext, table: Table, period: string, places: Map<number, string>): Sheet {
  const { locale } = ctx.actor;
  const rank = ({ name }: Term): number => (LEADING.includes(name) ? LEADING.indexOf(name) : LEADING.length);
  async function* pages(): AsyncGenerator<QueryPage> {
    for await (const page of pagesOf(ctx, table, period, hasReceipts(table) ? ['*', 'receipt'] : ['*'])) {
      const order = [...page.terms.entries()].sort(([, a], [, b]) => rank(a) - rank(b));
      const categoryAt = page.terms.findIndex(({ name }) => name === 'category');
      const rows = page.rows.map((row) => [
        ...order.map(([at, { name }]) => {
          const { key = null, value = null } = row[at] ?? {};
          if (key !== null && name === 'receipt') return { key, value: places.get(Number(key)) ?? null };
          return { key, value: key !== null && name === 'tax_parts' ? showParts(key, locale) : value };
        }),
        ...(isMoneyTable(table)
          ? [{ key: null, value: !outsideProfit(table).includes(row[categoryAt]?.key ?? '') }]
          : []),
      ]);
      const label = say(locale, TEXTS.accountant.counted);
      const counted = {
        ...page.terms[0],
        label,
        field: undefined,
        column: { key: '', label, type: 'boolean' },
      } as Term;
      yield { ...page, terms: [...order.map(([, term]) => term), ...(isMoneyTable(table) ? [counted] : [])], rows };
    }
  }
  return { name: say(locale, table.label), isList: true, rows: sheetRows(pages(), locale) };
}

function pagesOf(ctx: QueryContext, table: Table, period: string, select: string[]): AsyncGenerator<QueryPage> {
  const where = identityOf(table) === 'invoice' ? [{ column: 'status', op: '!=' as const, values: ['draft'] }] : [];
  return readPages(ctx, { table: table.key, period, select, where, order_by: ['date'] }, { size: PAGE_SIZE });
}

export async function hasRows(ctx: QueryContext, table: Table, period: string): Promise<boolean> {
  for await (const { rows } of pagesOf(ctx, table, period, ['date'])) return rows.length > 0;
  return false;
}

function hasReceipts({ columns }: Table): boolean {
  return columns.some(({ identity }) => identity === 'receipt');
}

/** "19%: 1.90 / 11.90" is the tax within the gross amount at that rate. */
function showParts(json: string, locale: string): string {
  try {
    const parts = JSON.parse(json) as Required<TaxPart>[];
    return parts.map(({ rate, gross, tax }) => `${formatPercent(rate, locale)}: ${tax} / ${gross}`).join('; ');
  } catch {
    return json;
  }
}
