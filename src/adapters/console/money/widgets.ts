// The shapes that pages about money have in common.

import { formatDate, formatMoney } from '../../../core/i18n/format.js';
import { Exact } from '../../../core/i18n/numerals.js';
import type { Label } from '../../../core/i18n/translate.js';
import { Refusal } from '../../../core/refusal.js';
import { today } from '../../../core/tables/context.js';
import { readRow } from '../../../core/tables/rows.js';
import type { Row, Table, Value } from '../../../core/tables/table.js';
import { at, type Content, type Html, html } from '../html.js';
import { idIn, type PageContext, type View } from '../page.js';
import { backTo } from '../pages/books.js';
import { badge, card, dotted, empty, type Item, link, list, note } from '../widgets.js';
import { TEXTS } from './texts.js';

/** A page lists this many, and counts the rest. */
export const MAX_LISTED = 50;

export interface Balance {
  currency: string;
  balance: string;
}

/** A figure has one amount for each currency. With none, it shows zero. */
export interface Figure {
  label: Label;
  amounts: string[];
  href?: string;
}

export function money({ actor }: PageContext, amount: Value | undefined, currency: Value | undefined): string {
  return formatMoney(String(amount ?? 0), String(currency), actor.locale);
}

export function day({ actor }: PageContext, date: Value | undefined): string {
  return formatDate(String(date), actor.locale);
}

/** One sum for each currency, since they are never added up. */
export function sums(context: PageContext, rows: Balance[]): string[] {
  const totals = new Map<string, string>();
  for (const { currency, balance } of rows)
    totals.set(currency, Exact.add(totals.get(currency) ?? 0, balance).toFixed());
  return [...totals].map(([currency, total]) => money(context, total, currency));
}

export function figures(context: PageContext, shown: Figure[]): Html {
  const zero = [money(context, 0, context.ctx.business.currency)];
  const cards = shown.map(({ label, amounts, href }) => {
    const name = context.say(label);
    return html`<div class="card">${note(href ? html`<a class="whole" href="${href}">${name}</a>` : name)}
      <p>${(amounts.length > 0 ? amounts : zero).map((amount) => html`<strong>${amount}</strong>`)}</p></div>`;
  });
  return html`<div class="figures">${cards}</div>`;
}

/** A table of words and then numbers. On a phone each row is a block with its headings, so that no column is lost. */
export function ledger(
  context: PageContext,
  words: Label[],
  numbers: Label[],
  rows: Content[][],
  total?: Content[],
): Html {
  if (rows.length === 0) return empty(context.say(TEXTS.words.nothing));
  const headings = [...words, ...numbers].map((label) => context.say(label));
  const look = (place: number): string => (place < words.length ? '' : 'number');
  const row = (cells: Content[]): Html =>
    html`<tr>${cells.map((cell, place) => html`<td class="${look(place)}" data-label="${headings[place]}">${cell}</td>`)}</tr>`;
  return html`<div class="ledger ${headings.length > 2 && 'stacks'}"><table>
    <thead><tr>${headings.map((label, place) => html`<th scope="col" class="${look(place)}">${label}</th>`)}</tr></thead>
    <tbody>${rows.map(row)}</tbody>${total && html`<tfoot>${row(total)}</tfoot>`}
  </table></div>`;
}

/** The first of many, and how many are left out. */
export function firstOf<T>(
  context: PageContext,
  all: T[],
  toItem: (each: T) => Item,
  whenEmpty: Label = TEXTS.words.nothing,
): Content {
  return [list(all.slice(0, MAX_LISTED).map(toItem), context.say(whenEmpty)), more(context, all.length - MAX_LISTED)];
}

export function more({ say }: PageContext, count: number): Content {
  return count > 0 && note(say(TEXTS.words.more, { count }));
}

export function amountAtEnd(text: string): Html {
  return html`<span class="amount">${text}</span>`;
}

interface Debt {
  name: string;
  number: string | null;
  outstanding: string;
  currency: string;
  dueDate: string | null;
}

export function debtItem(
  context: PageContext,
  { name, number, outstanding, currency, dueDate }: Debt,
  href: string,
): Item {
  return {
    title: name,
    href,
    detail: dotted(number, dueDate && context.say(TEXTS.debts.due, { date: day(context, dueDate) })),
    end: [overdueBadge(context, outstanding, dueDate), amountAtEnd(money(context, outstanding, currency))],
  };
}

export function overdueBadge(
  { ctx, say }: PageContext,
  outstanding: Value | undefined,
  due: Value | undefined,
): Content {
  return Number(outstanding) > 0 && Boolean(due) && String(due) < today(ctx) && badge(say(TEXTS.debts.overdue), 'bad');
}

/** What a party owes or is owed, and apart from that its credit. */
export function balanceFigures(context: PageContext, label: Label, balances: Balance[]): Html {
  const debts = balances.filter(({ balance }) => Number(balance) > 0);
  const credit = balances.flatMap((row) => (Number(row.balance) < 0 ? { ...row, balance: row.balance.slice(1) } : []));
  return figures(context, [
    { label, amounts: sums(context, debts) },
    ...(credit.length > 0 ? [{ label: TEXTS.debts.credit, amounts: sums(context, credit) }] : []),
  ]);
}

/** A running balance, the latest entry first and a page at a time. */
export function accountCard(
  context: PageContext,
  path: string[],
  entries: (Balance & { date: string; name: string; amount: string })[],
): Html {
  const skipped = idIn(context.query.skip);
  const rows = entries
    .toReversed()
    .slice(skipped, skipped + MAX_LISTED)
    .map(({ date, name, amount, balance, currency }) => [
      name,
      html`<time>${day(context, date)}</time>`,
      money(context, amount, currency),
      money(context, balance, currency),
    ]);
  const { entry, date, amount, balance, earlier } = TEXTS.words;
  const next = skipped + MAX_LISTED;
  return card(
    context.say(TEXTS.debts.account),
    ledger(context, [entry, date], [amount, balance], rows),
    next < entries.length && link(context.say(earlier), at(path, { ...context.query, skip: String(next) }), 'button'),
  );
}

/** `offsetKey` is the column that marks a payment from credit. */
export function paymentsCard(context: PageContext, table: Table, rows: Row[], offsetKey: string): Html {
  const toItem = (row: Row): Item => ({
    title: day(context, row.date),
    href: recordAt(table, row.id),
    detail: row[offsetKey] ? context.say(TEXTS.payments.offset) : undefined,
    end: amountAtEnd(money(context, row.gross_amount, row.currency)),
  });
  return card(context.say(TEXTS.payments.title), firstOf(context, rows, toItem, TEXTS.payments.none));
}

export function recordAt({ key }: Table, id: Value | undefined): string {
  return at(['books', key, 'records', String(id)]);
}

/** The record whose id is in the page's address. */
export async function recordIn({ ctx, params, say }: PageContext, table: Table): Promise<Row> {
  const row = await readRow(ctx, table, 'read', String(idIn(params.id)));
  if (!row) throw new Refusal('not_found', say(TEXTS.words.missing));
  return row;
}

/** To the filtered list that the record was opened from, or else to its section. */
export function backFrom(context: PageContext, table: Table, section: View['back']): View['back'] {
  return context.query.list ? backTo(context, table) : section;
}
