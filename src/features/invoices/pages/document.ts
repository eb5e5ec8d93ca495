// What the pages of an invoice and of a quote share.
import { at, type Content, type Html, html } from '../../../adapters/console/html.js';
import { TEXTS as MONEY } from '../../../adapters/console/money/texts.js';
import { amountAtEnd, day, ledger, MAX_LISTED, money } from '../../../adapters/console/money/widgets.js';
import { type Download, type PageContext, storedFile, type View } from '../../../adapters/console/page.js';
import { badge, card, dotted, facts, type Item, link, list, type Tone } from '../../../adapters/console/widgets.js';
import { type Sql, sql } from '../../../core/db/sql.js';
import { formatNumber, formatPercent } from '../../../core/i18n/format.js';
import { recordName, showValue } from '../../../core/tables/card.js';
import { DESCRIPTION } from '../../../core/tables/common-columns.js';
import { readRows } from '../../../core/tables/rows.js';
import { builtInColumn, builtInTable, type Row, type Table } from '../../../core/tables/table.js';
import { CUSTOMER } from '../../customers/index.js';
import { GROSS, NET, TAX, TAX_RATE } from '../../money/index.js';
import type { DocumentKind } from '../drafts.js';
import { linesOf } from '../lookups.js';
import { TEXTS as INVOICES } from '../texts.js';
import { TEXTS } from './texts.js';

const TONES: Record<string, Tone> = { paid: 'good', accepted: 'good', issued: 'warn' };

export function pathOf(kind: DocumentKind, id: unknown): string {
  return at(['sales', `${kind}s`, String(id)]);
}

export function backToSales({ say }: PageContext): View['back'] {
  return { label: say(TEXTS.lists.sales), href: at(['sales']) };
}

export function nameOf({ actor, say }: PageContext, table: Table, row: Row): string {
  const number = row[builtInColumn(table, 'number').key];
  const label = row.status === 'credit_note' ? INVOICES.statuses.creditNote : table.label;
  return number ? `${say(label)} ${number}` : recordName(actor.locale, table, String(row.id));
}

export async function stateOf({ ctx }: PageContext, table: Table, row: Row): Promise<Html> {
  return badge(await showValue(ctx, builtInColumn(table, 'status'), row), TONES[String(row.status)]);
}

/** Its customer, and those of the columns that have a value. */
export async function factsOf(
  context: PageContext,
  table: Table,
  row: Row,
  keys: string[],
  more: [string, Content][],
): Promise<Html> {
  const { ctx, say } = context;
  const customer = link(await showValue(ctx, CUSTOMER, row), at(['sales', 'customers', String(row.customer)]));
  const pairs: [string, Content][] = [[say(CUSTOMER.label), customer]];
  for (const column of table.columns.filter(({ key }) => keys.includes(key) && row[key])) {
    pairs.push([
      say(column.label),
      column.type === 'text' ? String(row[column.key]) : await showValue(ctx, column, row),
    ]);
  }
  return html`<div class="card">${facts([...pairs, ...more])}</div>`;
}

export async function linesCard(context: PageContext, table: Table, row: Row): Promise<Html> {
  const { ctx, actor, say } = context;
  const amount = row.prices_include_tax ? GROSS : NET;
  const rows = (await linesOf(ctx, table, row)).map((line) => [
    html`<bdi>${String(line.description)}</bdi>
      <div class="detail">${dotted(
        `${[formatNumber(String(line.quantity), actor.locale), line.unit].filter(Boolean).join(' ')} × ${money(context, line.unit_price, row.currency)}`,
        line.tax_rate !== null && `${say(TAX_RATE.label)} ${formatPercent(String(line.tax_rate), actor.locale)}`,
      )}</div>`,
    money(context, line[amount.key], row.currency),
  ]);
  const parts = [NET, TAX].map(({ key, label }) => [say(label), money(context, row[key], row.currency)]);
  const total = [say(MONEY.words.total), money(context, row.gross_amount, row.currency)];
  return card(
    say(TEXTS.document.lines),
    ledger(context, [DESCRIPTION.label], [GROSS.label], [...rows, ...parts], total),
  );
}

/** The drafts and the quotes that wait for their invoice, of one customer or of all. */
export async function pendingCards(context: PageContext, customer?: number): Promise<Content> {
  const isTheirs = customer === undefined ? sql`true` : sql`t.customer = ${customer}::bigint`;
  const drafts = await itemsOf(context, 'invoice', sql`${isTheirs} AND t.status = 'draft'`);
  const quotes = await itemsOf(context, 'quote', sql`${isTheirs} AND t.invoice IS NULL AND t.status <> 'declined'`);
  return [
    drafts.length > 0 && card(context.say(TEXTS.lists.drafts), list(drafts)),
    quotes.length > 0 && card(context.say(TEXTS.lists.quotes), list(quotes)),
  ];
}

async function itemsOf(context: PageContext, kind: DocumentKind, where: Sql): Promise<Item[]> {
  const { ctx } = context;
  const table = builtInTable(ctx.catalog, kind);
  const items: Item[] = [];
  for (const row of await readRows(ctx, table, 'read', where, sql`ORDER BY t.id DESC LIMIT ${MAX_LISTED}`)) {
    items.push({
      title: await showValue(ctx, CUSTOMER, row),
      href: pathOf(kind, row.id),
      detail: dotted(nameOf(context, table, row), row.description?.toString(), day(context, row.date)),
      end: [await stateOf(context, table, row), amountAtEnd(money(context, row.gross_amount, row.currency))],
    });
  }
  return items;
}

/** The PDF that a reading action makes. */
export async function download(context: PageContext, action: string, input: object): Promise<Download> {
  const { files } = await context.perform(action, input);
  return storedFile(context, files?.[0]?.fileId ?? 0);
}

/** The page that follows shows the rest of a card, and its hint is for a chat. */
export function headingOf(card: string): string {
  return card.split('\n')[0] ?? '';
}
