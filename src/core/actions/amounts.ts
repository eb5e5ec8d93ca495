// A model may pass on an amount, and may not make one up. An action names the amounts in its input, and the action
// runner has a write wait for a tap when nobody sent one of them.

import { Exact } from '../i18n/numerals.js';
import { writableColumns } from '../tables/access.js';
import { operandsOf, totalOf } from '../tables/actions/sums.js';
import { defaultsOf, type NewRecord } from '../tables/records.js';
import type { Row, Table, Value } from '../tables/table.js';
import type { ActionContext, RiskSignals } from './action.js';

/** As an input has it: a number, a sum such as 12*7.50, or nothing. */
export type Amount = Value | undefined;

const NUMBER = /^[-+]?\d+(\.\d+)?$/;

/** Without `caution` the request did not come from a model, so every amount counts as sent. */
export function wasSent(amount: string, caution?: RiskSignals): boolean {
  return !caution || [...caution.amounts, 0].some((sent) => new Exact(amount).abs().eq(sent));
}

/** Those that nobody sent, as plain numbers. A sum was sent when each of its operands was. */
export function unsentAmong({ isSent }: ActionContext, amounts: Amount[]): string[] {
  return amounts.flatMap((amount) => {
    const number = numberIn(amount);
    return !number || isSent(number) || operandsOf(amount)?.every(isSent) ? [] : number;
  });
}

/** Without the amounts that a model worked out and that the table can derive by itself. */
export function withoutDerived(ctx: ActionContext, table: Table, values: Row): Row {
  return table.hooks?.withoutUnsent?.(values, (key) => unsentAmong(ctx, [values[key]]).length > 0) ?? values;
}

/** The amounts of a new record and its lines. An admin set the defaults, so they need no sender. */
export function amountsToAdd(ctx: ActionContext, table: Table, { values, lines, extras }: NewRecord): Amount[] {
  const defaults: Amount[] = Object.values(defaultsOf(ctx, table));
  const lineTable = ctx.catalog.get(table.lines?.table ?? '');
  return amountsIn(table, withoutDerived(ctx, table, values), extras)
    .filter((amount) => !defaults.includes(numberIn(amount)))
    .concat(lineTable && lines ? lines.flatMap((line) => amountsToAdd(ctx, lineTable, { values: line })) : []);
}

/** The amounts of a change that has been made. One that only repeats what its record held needs no sender. */
export function amountsChanged(ctx: ActionContext, table: Table, values: Row): Amount[] {
  const edits = ctx.edits.flatMap((edit) => (edit.table === table.key && edit.recordId !== null ? edit : []));
  const isChanged = (key: string): boolean => edits.some(({ before, after }) => before?.[key] !== after?.[key]);
  const changed = Object.fromEntries(
    Object.entries(withoutDerived(ctx, table, values)).filter(([key]) => isChanged(key)),
  );
  return amountsIn(table, changed);
}

function amountsIn(table: Table, values: Row, extras?: NewRecord['extras']): Amount[] {
  const amounts = writableColumns(table).flatMap(({ key, type }) => (type === 'money' ? [values[key]] : []));
  return [...amounts, ...(table.hooks?.moreAmounts?.(values, extras) ?? [])];
}

/** Undefined for what is no number, which the books refuse. */
function numberIn(amount: Amount): string | undefined {
  const text = String(totalOf(amount)).trim();
  return NUMBER.test(text) ? new Exact(text).toFixed() : undefined;
}
