// How an outside item becomes the values of a record.
import { hash } from 'node:crypto';
import { DateTime } from 'luxon';
import { z } from 'zod';
import { currencyDigits, isCurrency } from '../../../core/i18n/format.js';
import { Exact } from '../../../core/i18n/numerals.js';
import { storable } from '../../../core/model/text.js';
import { Refusal } from '../../../core/refusal.js';
import type { Column, Row, Table, Value } from '../../../core/tables/table.js';
import { pollingSchema, valueAt } from '../polling.js';

const MAX_ID_CHARACTERS = 500;
const SCALED = /^(.+)\/(10+)$/;
const DECIMAL = /^-?\d+(\.\d+)?$/;
/** As .NET writes a moment, and so Xero. */
const DOT_NET_DATE = /^\/Date\((-?\d+)(?:[+-]\d{4})?\)\/$/;
/** It says nothing of anyone's local day, unless it is midnight, which is how a plain day travels. */
const UTC_MOMENT = /^\d{4}-\d\d-\d\dT(?!00:00:00(\.0+)?[Z+])\d\d:\d\d:\d\d(\.\d+)?(Z|\+00:?00)$/;
/** In seconds this is the year 5138, and in milliseconds 1973. */
const FIRST_MILLISECONDS = 1e11;
/** A smaller number, such as 20260131, is not a moment. */
const FIRST_SECONDS = 1e8;

export const recipeSchema = pollingSchema.extend({
  table: z.string(),
  /** The path to an item's stable id. */
  key: z.string().min(1),
  /** By column: a path, with `/100` after it for an amount in cents. */
  map: z.record(z.string(), z.string().min(1)),
  /** By column: the same value for every record. */
  set: z.record(z.string(), z.string()).default({}),
  /** The column by which an item takes over a record that is already there. */
  match: z.string().optional(),
});
export type Recipe = z.infer<typeof recipeSchema>;

export interface Item {
  id: string;
  /** What the source does not have is left out: it is neither zero nor a reason to clear a column. */
  values: Row;
}

export function sourceOf({ connector, operation }: Recipe): string {
  return `${connector} ${operation}`;
}

export function digestOf(value: unknown): string {
  return hash('sha256', JSON.stringify(value ?? null));
}

/** Throws a `Refusal` for an item that has no usable key, or that holds something else than a plain value. */
export function toItem(recipe: Recipe, table: Table, entry: unknown, timezone: string): Item {
  const key = valueAt(entry, recipe.key);
  // A longer number has lost digits in parsing, and could stand for another item too.
  const id = typeof key === 'string' || Number.isSafeInteger(key) ? storable(String(key)) : '';
  if (!id || id.length > MAX_ID_CHARACTERS)
    throw new Refusal('invalid', `An item has no usable key at "${recipe.key}".`);
  const values: Row = { ...recipe.set };
  for (const column of table.columns) {
    const mapped = Object.hasOwn(recipe.map, column.key) ? recipe.map[column.key] : undefined;
    if (!mapped) continue;
    const [, path = mapped, divisor] = SCALED.exec(mapped) ?? [];
    const found = valueAt(entry, path) ?? '';
    if (typeof found === 'object')
      throw new Refusal('invalid', `${id}: "${path}" is a list or an object. Name a field in it.`);
    const text = typeof found === 'number' ? new Exact(found).toFixed() : storable(String(found)).trim();
    if (text) values[column.key] = toValue(column, text, divisor, timezone);
  }
  assertCents(recipe, table, { id, values });
  return { id, values };
}

/** Many a system counts yen whole and dinars in thousandths. An admin who has set the currency knows how it is counted. */
function assertCents({ map }: Recipe, { columns, currencyColumn = '' }: Table, { id, values }: Item): void {
  const isInCents = columns.some(({ key, type }) => type === 'money' && map[key]?.endsWith('/100'));
  const currency = Object.hasOwn(map, currencyColumn) ? String(values[currencyColumn]).toUpperCase() : '';
  if (isInCents && isCurrency(currency) && currencyDigits(currency) !== 2)
    throw new Refusal('invalid', `${id}: ${currency} has no cents, so /100 may give a wrong amount.`);
}

/** What is not understood passes as it is, for the books to refuse. */
function toValue({ type }: Column, text: string, divisor: string | undefined, timezone: string): Value {
  if (divisor && DECIMAL.test(text)) return new Exact(text).div(divisor).toFixed();
  if (type === 'boolean' && (text === '0' || text === '1')) return text === '1';
  if (type !== 'date' && type !== 'timestamp') return text;
  const moment = momentOf(text, timezone);
  if (!moment) return type === 'date' ? text.replace(/(?<=^\d{4}-\d\d-\d\d)[T ].*/, '') : text;
  return (type === 'date' ? moment.toISODate() : moment.toISO()) ?? text;
}

function momentOf(text: string, zone: string): DateTime | undefined {
  const dotNet = DOT_NET_DATE.exec(text)?.[1];
  // A plain day travels as midnight in UTC.
  if (dotNet) return DateTime.fromMillis(Number(dotNet), { zone: 'utc' });
  if (UTC_MOMENT.test(text)) return DateTime.fromISO(text, { zone });
  if (!/^\d+$/.test(text) || Number(text) < FIRST_SECONDS) return undefined;
  return DateTime.fromMillis(Number(text) * (Number(text) < FIRST_MILLISECONDS ? 1000 : 1), { zone });
}
