// A model may pass on an amount, and may not make one up. An action names the amounts in its input, and the door
// has a write wait for a tap when nobody sent one of them.

import type { TaxPart } from '../../features/money/tax.js';
import { Exact } from '../i18n/numerals.js';
import { writableColumns } from '../tables/access.js';
import { operandsOf, totalOf } from '../tables/actions/sums.js';
import { defaultsOf } from '../tables/records.js';
import { isPricedLine, type Row, type Table, type Value } from '../tables/table.js';
import type { ActionContext, RiskSignals } from './action.js';

/** As an input has it: a number, a sum such as 12*7.50, or nothing. */
export type Amount = Value | undefined;

const NUMBER = /^[-+]?\d+(\.\d+)?$/;
const TAX_AMOUNTS = ['gross_amount', 'net_amount', 'tax_amount'];

/** Without a caution no model made the request, so every amount was sent. */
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

/** Beside a total that was sent, a model's own net, gross or tax is left out, and the books derive it. */
export function withoutDerived(ctx: ActionContext, table: Table, values: Row): Row {
  const isUnsent = (key: string): boolean => unsentAmong(ctx, [values[key]]).length > 0;
  const hasSentTotal = ['gross_amount', 'net_amount'].some((key) => numberIn(values[key]) && !isUnsent(key));
  if (table.rules !== 'tax' || !hasSentTotal) return values;
  return Object.fromEntries(Object.entries(values).filter(([key]) => !(TAX_AMOUNTS.includes(key) && isUnsent(key))));
}

/** The amounts of a new record and its lines. An admin set the defaults, so they need no sender. */
export function amountsToAdd(
  ctx: ActionContext,
  table: Table,
  { values, lines, taxParts }: { values: Row; lines?: Row[] | null; taxParts?: Partial<TaxPart>[] | null },
): Amount[] {
  const defaults: Amount[] = Object.values(defaultsOf(ctx, table));
  const lineTable = ctx.catalog.get(table.lines?.table ?? '');
  return [
    ...amountKeys(ctx, table, values).map((key) => values[key]),
    ...(taxParts ?? []).flatMap(({ gross, tax }) => [gross, tax]),
  ]
    .filter((amount) => !defaults.includes(numberIn(amount)))
    .concat(lineTable && lines ? lines.flatMap((line) => amountsToAdd(ctx, lineTable, { values: line })) : []);
}

/** The amounts of a change that has been made. One that only repeats what its record held needs no sender. */
export function amountsChanged(ctx: ActionContext, table: Table, values: Row): Amount[] {
  const edits = ctx.edits.flatMap((edit) => (edit.table === table.key && edit.recordId !== null ? edit : []));
  return amountKeys(ctx, table, values)
    .filter((key) => edits.some(({ before, after }) => before?.[key] !== after?.[key]))
    .map((key) => values[key]);
}

/** A quantity multiplies a price, so it is an amount too, unless it is one. */
function amountKeys(ctx: ActionContext, table: Table, given: Row): string[] {
  const values = withoutDerived(ctx, table, given);
  const keys = writableColumns(table).flatMap(({ key, type }) => (type === 'money' && key in values ? key : []));
  return isPricedLine(table) && numberIn(values.quantity) !== '1' ? [...keys, 'quantity'] : keys;
}

/** Undefined for what is no number, which the books refuse. */
function numberIn(amount: Amount): string | undefined {
  const text = String(totalOf(amount)).trim();
  return NUMBER.test(text) ? new Exact(text).toFixed() : undefined;
}
