// Tables and records as the package's root offers them. They take the first release's `rules` and `taxParts`. Another
// assistant's actions need not declare `amounts`, so these note for the action runner which amounts were not sent.
import type { ActionContext } from '../core/actions/action.js';
import { amountsChanged, amountsToAdd, unsentAmong, withoutDerived } from '../core/actions/amounts.js';
import * as define from '../core/tables/define.js';
import * as records from '../core/tables/records.js';
import type { Option, Row, Table } from '../core/tables/table.js';
import { FEATURES } from './kontor.js';

type Definition = Parameters<typeof define.defineTable>[0] & {
  /** Has the table compute as Kontor's own of that name does. `tax` is as an expense. */
  rules?: 'tax' | 'invoice' | 'invoice_line' | 'quote' | 'quote_line';
};

type NewRecord = records.NewRecord & { taxParts?: { rate: string; gross: string; tax?: string }[] };

export function defineTable(table: Definition): Table {
  // Without what other features add to the table, since their hooks need their columns.
  const shipped = FEATURES.flatMap(({ tables = [] }) => tables);
  const { hooks, columns: own = [] } =
    shipped.find(({ key }) => key === (table.rules === 'tax' ? 'expense' : table.rules)) ?? {};
  if (!hooks) return define.defineTable(table);
  // An expense's only index is on its category, which this table may lack.
  const hasCategory = table.columns.some(({ key }) => key === 'category');
  const guards = hooks.guards?.filter(({ type }) => hasCategory || type !== 'index');
  // In the first release, these two keys alone kept a record out of profit.
  const outside = own
    .flatMap(({ options = [] }) => options)
    .filter(({ key }) => ['own_transfer', 'private'].includes(key));
  const settled = (option: Option): Option => ({
    settings: outside.find(({ key }) => key === option.key)?.settings,
    ...option,
  });
  const columns = table.columns.map((each) =>
    each.key === 'category' ? { ...each, options: each.options?.map(settled) } : each,
  );
  return define.defineTable({ ...table, columns, builtIn: true, hooks: { ...hooks, guards } });
}

export async function addRecord(ctx: ActionContext, table: Table, { taxParts, ...given }: NewRecord): Promise<Row> {
  const record = taxParts ? { ...given, extras: { ...given.extras, tax_parts: taxParts } } : given;
  const row = await records.addRecord(ctx, table, { ...record, values: withoutDerived(ctx, table, record.values) });
  ctx.unsent.push(...unsentAmong(ctx, amountsToAdd(ctx, table, record)));
  return row;
}

/** A null clears its column. */
export async function changeRecord(ctx: ActionContext, table: Table, before: Row, changes: Row): Promise<Row> {
  const row = await records.changeRecord(ctx, table, before, withoutDerived(ctx, table, changes));
  ctx.unsent.push(...unsentAmong(ctx, amountsChanged(ctx, table, changes)));
  return row;
}
