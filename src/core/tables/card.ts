// A stored row in words, for a person. Code renders these from the database, never from what a model said.

import { fullName } from '../auth/users.js';
import { say } from '../i18n/translate.js';
import { findNamed } from '../query/search.js';
import { Refusal } from '../refusal.js';
import { TEXTS } from '../texts.js';
import { liveColumns, rowScopeOf } from './access.js';
import { isPointer } from './column-types.js';
import type { BooksContext } from './context.js';
import { displayValue, oneLine } from './display.js';
import { readLines } from './rows.js';
import type { Column, Row, Table } from './table.js';

export function recordName(locale: string, table: Table, id: string): string {
  return `${say(locale, table.label)} #${oneLine(id)}`;
}

/** The whole record: its title, its amount, then a line for each other value. */
export async function describeRecord(ctx: BooksContext, table: Table, row: Row): Promise<string[]> {
  const lines: string[] = [];
  const ownLines = await readLines(ctx, table, 'read', row);
  for (const [lineTable, line] of ownLines) lines.push(`• ${await summarise(ctx, lineTable, line)}`);
  const details: string[] = [];
  for (const column of liveColumns(table)) {
    if (isDetail(ctx, table, column, row) && !(await isOutOfSight(ctx, column, row)))
      details.push(await labelled(ctx, column, row));
  }
  const title = await titleOf(ctx, table, row);
  const amount = table.hooks?.card?.amountLine(
    ctx,
    table,
    row,
    ownLines.map(([, line]) => line),
  );
  return [...(title ? [title] : []), ...lines, ...(amount ? [amount] : []), ...details];
}

/** One line that tells a record from its like. */
export async function summarise(ctx: BooksContext, table: Table, row: Row): Promise<string> {
  const columns = liveColumns(table).filter(({ key }) => (row[key] ?? null) !== null);
  const figures = columns.filter(({ type }) => type === 'money' || type === 'decimal');
  const date = columns.find(({ key, system }) => key === table.dateColumn && !system);
  const figure = table.hooks?.card?.figure?.(ctx, row) ?? (figures[0] && (await showValue(ctx, figures[0], row)));
  return [await titleOf(ctx, table, row), figure, date && (await showValue(ctx, date, row))]
    .filter(Boolean)
    .join(' · ');
}

/** A line for each value that differs, with what it was and what it is. */
export async function describeChanges(ctx: BooksContext, table: Table, before: Row, after: Row): Promise<string[]> {
  const { locale } = ctx.actor;
  const unremarkable = table.hooks?.card?.unremarkable(before, after) ?? [];
  const changed = table.columns.filter(({ key }) => (before[key] ?? null) !== (after[key] ?? null));
  const telling = changed.filter(({ key }) => !unremarkable.includes(key));
  const lines: string[] = [];
  for (const column of telling.length > 0 ? telling : changed) {
    const [was, is] = [await showValue(ctx, column, before), await showValue(ctx, column, after)];
    // Two values can look alike: long texts that differ near their end, or two customers of one name.
    const change = was === is ? `${is} (${say(locale, TEXTS.cards.differs)})` : `${was} → ${is}`;
    lines.push(`${say(locale, column.label)}: ${change}`);
  }
  return lines;
}

function isDetail({ actor }: BooksContext, table: Table, column: Column, row: Row): boolean {
  const { key } = column;
  const { alwaysShown = [], amountColumns = [] } = table.hooks?.card ?? {};
  // A no that is the default goes without saying.
  if (row[key] === false && column.default === false && !alwaysShown.includes(key)) return false;
  if ((row[key] ?? null) === null || amountColumns.includes(key)) return false;
  if (key === table.ownerColumn) return row[key] !== actor.userId;
  return ![...table.primaryKey, table.titleColumn, table.currencyColumn, 'created_at'].includes(key);
}

/** A bare id of a record that the actor may not read would tell them nothing. */
async function isOutOfSight(ctx: BooksContext, column: Column, row: Row): Promise<boolean> {
  const target = ctx.catalog.get(column.references ?? '');
  if (!target || rowScopeOf(ctx.actor, target, 'read') === 'all') return false;
  return (await nameOf(ctx, column, String(row[column.key]))) === undefined;
}

export async function titleOf(ctx: BooksContext, table: Table, row: Row): Promise<string | undefined> {
  const column = liveColumns(table).find(({ key }) => key === table.titleColumn);
  return column && (row[column.key] ?? null) !== null ? showValue(ctx, column, row) : undefined;
}

async function labelled(ctx: BooksContext, column: Column, row: Row): Promise<string> {
  return `${say(ctx.actor.locale, column.label)}: ${await showValue(ctx, column, row)}`;
}

export async function showValue(ctx: BooksContext, column: Column, row: Row): Promise<string> {
  const value = row[column.key] ?? null;
  if (value === null || !isPointer(column)) {
    return displayValue(column, value, { ...ctx.actor, currency: row.currency ? String(row.currency) : null });
  }
  return oneLine((await nameOf(ctx, column, String(value))) ?? `#${value}`);
}

/** Undefined for a record outside the actor's reach. */
async function nameOf(ctx: BooksContext, column: Column, id: string): Promise<string | null | undefined> {
  if (column.type === 'file') {
    return (await ctx.tx.file.findUnique({ where: { id: Number(id) }, select: { name: true } }))?.name;
  }
  if (column.type === 'person') {
    const user = await ctx.tx.user.findUnique({ where: { id: Number(id) } });
    return user && fullName(user);
  }
  const table = ctx.catalog.get(column.references ?? '');
  try {
    const found = table && (await findNamed({ ...ctx, forModel: false }, table, `#${id}`, []));
    return found?.find((each) => each.id === id)?.title;
  } catch (error) {
    if (!(error instanceof Refusal)) throw error;
    return undefined;
  }
}
