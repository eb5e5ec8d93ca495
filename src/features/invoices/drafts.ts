// Drafts: from lines that were said, from a quote, and from hours. A quote or an hour names the invoice that bills
// it, which is what keeps it from being billed twice.

import { join, type Sql, sql } from '../../core/db/sql.js';
import { formatDate } from '../../core/i18n/format.js';
import { say } from '../../core/i18n/translate.js';
import { parsePeriod } from '../../core/query/period.js';
import { pick } from '../../core/question.js';
import { Refusal } from '../../core/refusal.js';
import { isUnrestricted, unscoped, withoutArchived, writableTable } from '../../core/tables/access.js';
import { recordName } from '../../core/tables/card.js';
import { today, type WriteContext } from '../../core/tables/context.js';
import { resolveReference } from '../../core/tables/links.js';
import { addRecord, lockRecord, withoutNulls } from '../../core/tables/records.js';
import { insertRow, readRow, readRows, updateRow } from '../../core/tables/rows.js';
import { builtInTable, type Row, type Table, type Value } from '../../core/tables/table.js';
import { findCustomer } from '../debts/index.js';
import { readInvoiceSettings, saveInvoiceSettings } from './issuer.js';
import { copyOf, linesOf } from './lookups.js';
import { invoiceLocale } from './snapshot.js';
import { taxCategoryOf, withTaxCategory } from './tax-category.js';
import { TEXTS } from './texts.js';

export const MAX_LINES = 200;

const LINE_VALUES = ['description', 'quantity', 'unit', 'unit_price', 'tax_rate', 'tax_assumed', 'currency'];
const TOTALS = ['gross_amount', 'net_amount', 'tax_amount'];
const NO_TOTALS = { gross_amount: '0', net_amount: '0', tax_amount: '0' };

export type DocumentKind = 'invoice' | 'quote';

export async function addDraft(
  ctx: WriteContext,
  values: Row,
  lines: Row[],
  kind: DocumentKind = 'invoice',
): Promise<Row> {
  const table = writableTable(ctx.catalog, ctx.actor, kind);
  // An unknown customer must come up while the model is there to add it, not after the tap on a question.
  await findCustomer(ctx, String(values.customer));
  const includesTax = values.prices_include_tax ?? (await usualPrices(ctx, lines));
  const head = { ...values, prices_include_tax: includesTax };
  const lineTable = builtInTable(ctx.catalog, `${table.key}_line`);
  return addRecord(ctx, table, { values: withoutNulls(head), lines: lines.map((line) => lineValues(lineTable, line)) });
}

/** A line as it was said, as values for its table. */
export function lineValues(lineTable: Table, line: Row): Row {
  // A model gives a null for every other input, and an archived column would refuse even that.
  return withoutNulls(withTaxCategory(lineTable, line));
}

/**
 * Whether prices include tax. Asked only while unknown and where tax applies. An admin's answer is saved for the
 * business.
 */
async function usualPrices(ctx: WriteContext, lines: Row[]): Promise<boolean> {
  const { locale } = ctx.actor;
  const known = (await readInvoiceSettings(ctx.tx))?.pricesIncludeTax;
  if (typeof known === 'boolean') return known;
  if (
    lines.every((line) => line.tax_category || Number.parseFloat(String(line.tax_rate ?? ctx.business.taxRate)) === 0)
  )
    return false;
  const answer = pick(ctx, { key: 'prices', label: say(locale, TEXTS.drafts.netOrGross) }, [
    { id: 'net', title: say(locale, TEXTS.drafts.net) },
    { id: 'gross', title: say(locale, TEXTS.drafts.gross) },
  ]);
  if (isUnrestricted(ctx.actor)) await saveInvoiceSettings(ctx.tx, { pricesIncludeTax: answer === 'gross' });
  return answer === 'gross';
}

export async function draftFromQuote(ctx: WriteContext, quoteId: string): Promise<Row> {
  const { locale } = ctx.actor;
  const quotes = writableTable(ctx.catalog, ctx.actor, 'quote');
  const quote = await lockRecord(ctx, quotes, quoteId);
  const record = recordName(locale, quotes, quoteId);
  if (quote.invoice)
    throw Refusal.plain('conflict', say(locale, TEXTS.drafts.alreadyBilled, { record, id: String(quote.invoice) }));
  if (quote.status === 'declined') throw Refusal.plain('conflict', say(locale, TEXTS.drafts.declined, { record }));
  const values = copyOf(quote, ['customer', 'project', 'prices_include_tax', 'currency', 'owner_id']);
  const [from, to] = [builtInTable(ctx.catalog, 'quote_line'), builtInTable(ctx.catalog, 'invoice_line')];
  const lines = (await linesOf(ctx, quotes, quote)).map((line) =>
    withTaxCategory(to, { ...line, ...taxCategoryOf(from, line) }),
  );
  const draft = await insertDraft(ctx, { ...values, date: today(ctx) }, lines);
  await updateRow(ctx, quotes, quote, { status: 'accepted', invoice: draft.id ?? null });
  return draft;
}

/** Lines that are copied were checked when they were first written, and keep their amounts to the cent. */
export async function insertDraft(ctx: WriteContext, values: Row, lines: Row[]): Promise<Row> {
  const invoices = writableTable(ctx.catalog, ctx.actor, 'invoice');
  const lineTable = writableTable(ctx.catalog, ctx.actor, 'invoice_line');
  const draft = await insertRow(ctx, invoices, { ...values, ...NO_TOTALS, status: 'draft' });
  const belonging = { invoice: draft.id ?? null, owner_id: draft.owner_id ?? null };
  for (const line of lines) {
    const copy = { ...copyOf(line, [...LINE_VALUES, ...TOTALS]), ...taxCategoryOf(lineTable, line) };
    await insertRow(ctx, lineTable, { ...withTaxCategory(lineTable, copy), ...belonging });
  }
  return lockRecord(ctx, invoices, String(draft.id));
}

interface Hours {
  customer?: string | null;
  project?: string | null;
  period?: string | null;
  hourly_rate: string;
  tax_rate?: string | null;
  currency?: string | null;
  prices_include_tax?: boolean | null;
}

/** A line for each entry. The entries stay locked, so of two people who bill them at once, the second finds none. */
export async function draftFromTime(ctx: WriteContext, hours: Hours): Promise<Row> {
  const { locale } = ctx.actor;
  const table = writableTable(ctx.catalog, ctx.actor, 'time_entry');
  const { customer, project } = await billedTo(ctx, hours);
  const where = join(unbilled(ctx, customer, project, hours.period), ' AND ');
  const entries = await readRows(ctx, table, 'write', where, sql`ORDER BY t.date, t.id LIMIT ${MAX_LINES + 1}`);
  if (entries.length === 0) throw Refusal.plain('not_found', say(locale, TEXTS.drafts.noHours));
  if (entries.length > MAX_LINES) {
    throw new Refusal('limit', `An invoice takes ${MAX_LINES} time entries at most. Bill a shorter period.`);
  }
  const printedIn = invoiceLocale(ctx.business.locale);
  const lines = entries.map((entry) => ({
    description: [formatDate(String(entry.date), printedIn), entry.description].filter(Boolean).join(' · '),
    quantity: entry.hours ?? null,
    unit: 'h',
    unit_price: hours.hourly_rate,
    tax_rate: hours.tax_rate ?? null,
  }));
  const values = {
    customer: `#${customer}`,
    project: project ? `#${project}` : null,
    currency: hours.currency ?? null,
    prices_include_tax: hours.prices_include_tax ?? null,
    service_from: entries[0]?.date ?? null,
    service_until: entries.at(-1)?.date ?? null,
  };
  const invoices = writableTable(ctx.catalog, ctx.actor, 'invoice');
  const lineTable = writableTable(ctx.catalog, ctx.actor, 'invoice_line');
  const kept = lines.map((line) => withoutArchived(lineTable, line));
  const draft = await addDraft(ctx, withoutArchived(invoices, values), kept);
  for (const entry of entries) await updateRow(ctx, table, entry, { invoice: draft.id ?? null });
  return draft;
}

async function billedTo(ctx: WriteContext, named: Hours): Promise<{ customer: string; project?: string }> {
  const column = { key: 'project', label: '', type: 'reference', references: 'project' } as const;
  const project = named.project ? String(await resolveReference(ctx, column, named.project)) : undefined;
  if (named.customer) return { customer: await findCustomer(ctx, named.customer), project };
  const row = project ? await readRow(ctx, ctx.catalog.get('project') as Table, 'read', project) : undefined;
  if (!row?.customer) throw new Refusal('invalid', 'customer is needed. Ask whom the hours are billed to.');
  return { customer: String(row.customer), project };
}

/** An entry is its own customer's, or else its project's. */
function unbilled(ctx: WriteContext, customer: string, project?: string, period?: string | null): Sql[] {
  const { first, last } = period ? parsePeriod(period, ctx.at, ctx.actor.timezone) : {};
  const whose = sql`coalesce(t.customer, (SELECT customer FROM books.project WHERE id = t.project))`;
  return [
    sql`t.invoice IS NULL AND t.hours <> 0`,
    project
      ? sql`t.project = ${project}::bigint AND coalesce(${whose} = ${customer}::bigint, true)`
      : sql`${whose} = ${customer}::bigint`,
    ...(first ? [sql`t.date >= ${first}::date`] : []),
    ...(last ? [sql`t.date <= ${last}::date`] : []),
  ];
}

/** Hands an invoice's hours and quote on to another invoice, or with null frees them to be billed again. */
export async function moveSources(ctx: WriteContext, from: Row, to: Value): Promise<void> {
  // They go with the invoice whoever owns them, and nothing of them is shown.
  for (const key of ['time_entry', 'quote']) {
    const table = ctx.catalog.get(key);
    if (!table?.builtIn) continue;
    for (const row of await readRows(unscoped(ctx), table, 'write', sql`t.invoice = ${String(from.id)}::bigint`)) {
      await updateRow(ctx, table, row, { invoice: to });
    }
  }
}
