// The figures of a period. Postgres sums through the query compiler, so rights and the rule on transfers hold here too.
import type { Decimal } from 'decimal.js';
import { Exact } from '../../../core/i18n/numerals.js';
import { readPages } from '../../../core/query/pages.js';
import type { QueryContext } from '../../../core/query/source.js';
import type { Table } from '../../../core/tables/table.js';
import type { TaxPart } from '../../money/index.js';
import { PAGE_SIZE } from '../workbook.js';

/** Money of one table that has its currency, category and tax rate in common. */
export interface Share {
  table: string;
  currency: string;
  category: string | null;
  rate: string | null;
  origin: 'stated' | 'assumed' | 'mixed';
  gross: Decimal;
  tax: Decimal;
}

export interface Sums {
  net: Decimal;
  tax: Decimal;
  gross: Decimal;
}

const GROUPS = ['category', 'tax_rate', 'tax_assumed', 'tax_parts'];

export async function readShares(ctx: QueryContext, table: Table, period: string): Promise<Share[]> {
  const select = ['sum(gross_amount) as gross', 'sum(tax_amount) as tax', 'count(*) as records'];
  const query = { table: table.key, period, select, group_by: GROUPS };
  const shares: Share[] = [];
  for await (const { terms, rows } of readPages(ctx, query, { size: PAGE_SIZE })) {
    for (const entries of rows) {
      const row = Object.fromEntries(terms.map(({ name }, index) => [name, entries[index]?.key ?? null]));
      const common = { table: table.key, currency: String(row.currency), category: row.category ?? null };
      const whole = { gross: new Exact(row.gross ?? 0), tax: new Exact(row.tax ?? 0) };
      const parts = partsOf(row.tax_parts, Number(row.records), whole);
      const origin = row.tax_assumed === 'true' ? 'assumed' : 'stated';
      if (parts) shares.push(...parts.map((part): Share => ({ ...common, ...part, origin: 'mixed' })));
      else shares.push({ ...common, ...whole, rate: plainRate(row.tax_rate), origin });
    }
  }
  return shares;
}

/** Records with equal parts come as one group. Parts that someone's SQL has left out of step with the totals are not used. */
function partsOf(
  json: string | null | undefined,
  records: number,
  whole: Pick<Share, 'gross' | 'tax'>,
): Pick<Share, 'rate' | 'gross' | 'tax'>[] | undefined {
  if (!json) return undefined;
  try {
    const parts = (JSON.parse(json) as Required<TaxPart>[]).map(({ rate, gross, tax }) => ({
      rate: plainRate(rate),
      gross: new Exact(gross).times(records),
      tax: new Exact(tax).times(records),
    }));
    const { gross, tax } = addUp(parts);
    return gross.eq(whole.gross) && tax.eq(whole.tax) ? parts : undefined;
  } catch {
    return undefined;
  }
}

function plainRate(rate: string | null | undefined): string | null {
  return rate ? new Exact(rate).toFixed() : null;
}

export function addUp(shares: Pick<Share, 'gross' | 'tax'>[]): Sums {
  const sum = (key: 'gross' | 'tax'): Decimal => shares.reduce((total, share) => total.plus(share[key]), new Exact(0));
  const [gross, tax] = [sum('gross'), sum('tax')];
  return { net: gross.minus(tax), tax, gross };
}

/** Revenue less expenses, of shares in one currency. */
export function balanceOf(shares: Share[]): Sums {
  return addUp(
    shares.map((each) => (each.table === 'expense' ? { gross: each.gross.neg(), tax: each.tax.neg() } : each)),
  );
}

export function groupBy(shares: Share[], keyOf: (share: Share) => string): [Share, ...Share[]][] {
  const groups = new Map<string, [Share, ...Share[]]>();
  for (const share of shares) {
    const group = groups.get(keyOf(share));
    if (group) group.push(share);
    else groups.set(keyOf(share), [share]);
  }
  return [...groups.values()];
}

/** The business's own currency first. */
export function byCurrency(shares: Share[], own: string): [Share, ...Share[]][] {
  const rank = ([{ currency }]: [Share, ...Share[]]): string => (currency === own ? '' : currency);
  return groupBy(shares, ({ currency }) => currency).sort((a, b) => rank(a).localeCompare(rank(b)));
}
