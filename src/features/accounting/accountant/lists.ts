// The sheets that are derived and are no table: the journal, open items and statements.

import { identifier, join, sql } from '../../../core/db/sql.js';
import type { Sheet } from '../../../core/export/xlsx.js';
import type { Cell, Format } from '../../../core/export/xlsx-cells.js';
import { type Label, say } from '../../../core/i18n/translate.js';
import type { BooksContext } from '../../../core/tables/context.js';
import { tableName } from '../../../core/tables/sql.js';
import type { Value } from '../../../core/tables/table.js';
import { readAccounts, readStatements } from '../../banking/index.js';
import { debtKinds, openItemsSql, optionalText, partyName } from '../../debts/index.js';
import { COLUMNS, rowsOf } from '../formats/csv.js';
import type { Journal } from '../journal/journal.js';
import type { DayRange } from '../settings/policy.js';
import { TEXTS } from './texts.js';

type Column = keyof typeof TEXTS.columns;
type Rows = Partial<Record<Column, Value>>[];

export function journalSheet({ actor }: BooksContext, { pages }: Journal): Sheet {
  async function* rows(): AsyncGenerator<Rows> {
    for await (const entries of pages) yield rowsOf(entries);
  }
  return list(actor.locale, TEXTS.journal.title, COLUMNS, rows());
}

/** Those that reach into the period, if any do. */
export async function statementsSheet(ctx: BooksContext, { first = '', last }: DayRange): Promise<Sheet[]> {
  const accounts = await readAccounts(ctx);
  const rows = (await readStatements(ctx))
    .filter(({ firstDay, lastDay }) => lastDay >= first && firstDay <= (last ?? firstDay))
    .map(({ accountId, firstDay, lastDay, opening, closing }) => {
      const { name, number, currency } = accounts.find(({ id }) => id === accountId) ?? {};
      return {
        account: name,
        account_number: number,
        first_day: firstDay,
        last_day: lastDay,
        opening,
        closing,
        currency,
      };
    });
  const columns = {
    account: 'text',
    account_number: 'text',
    first_day: 'date',
    last_day: 'date',
    opening: 'money',
    closing: 'money',
    currency: 'text',
  } as const;
  return rows.length > 0 ? [list(ctx.actor.locale, TEXTS.sheets.statements, columns, [rows])] : [];
}

/** At the end of the period. Credit is below zero, and a party's deposits are one row with no date. */
export async function openItemsSheet(ctx: BooksContext, { last: day }: DayRange): Promise<Sheet[]> {
  const pages: Rows[] = [];
  for (const side of ['revenue', 'expense'] as const) {
    const numbers = debtKinds(ctx.catalog, side).map(
      (debt) =>
        sql`(SELECT ${optionalText(debt, 'number')} FROM ${tableName(debt.table)} t WHERE i.kind = ${debt.kind} AND t.id = i.debt)`,
    );
    const column = identifier(side === 'revenue' ? 'receivable' : 'payable');
    pages.push(
      await ctx.tx.$queryRaw<Rows>`
      SELECT ${partyName(ctx, side, sql`i.party`)} AS party, coalesce(${join(numbers)}) AS number, date::text,
        due::text AS due_date, CASE WHEN days > 0 AND amount > 0 THEN days END AS days_overdue, amount::text AS ${column}, currency
      FROM (${openItemsSql(ctx, { side, day })}) i ORDER BY i.due, i.debt`,
    );
  }
  const columns = {
    party: 'text',
    number: 'text',
    date: 'date',
    due_date: 'date',
    days_overdue: 'number',
    receivable: 'money',
    payable: 'money',
    currency: 'text',
  } as const;
  const rows = pages.flat();
  return rows.length > 0 ? [list(ctx.actor.locale, TEXTS.sheets.openItems, columns, [rows])] : [];
}

function list(
  locale: string,
  name: Label,
  formats: Partial<Record<Column, Format>>,
  pages: AsyncIterable<Rows> | Rows[],
): Sheet {
  const columns = Object.entries(formats) as [Column, Format][];
  async function* rows(): AsyncGenerator<Cell[][]> {
    let heading = [
      columns.map(([key, format]): Cell => ({ value: say(locale, TEXTS.columns[key]), format, look: 'heading' })),
    ];
    for await (const page of pages) {
      yield [...heading, ...page.map((row) => columns.map(([key, format]) => ({ value: row[key] ?? null, format })))];
      heading = [];
    }
  }
  return { name: say(locale, name), isList: true, rows: rows() };
}
