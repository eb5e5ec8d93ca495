// How a value gets into a column and out of it.
import { Decimal } from 'decimal.js';
import { sql } from 'kysely';
import { DateTime } from 'luxon';
import { fold } from '../language/fold.js';
import type { Actor } from '../people/actor.js';
import { parsePhone } from '../people/phone.js';
import { Refusal } from './refusal.js';
import { columnName, type Sql } from './sql.js';
import type { Column, Option, Value } from './table.js';

const MAX_TEXT_LENGTH = 10_000;
const DECIMAL = /^[-+]?\d{1,15}(\.\d{1,10})?$/;

/** Reads a column as a `Value`. */
export function selectValue(column: Column, alias: string): Sql {
  const name = columnName(column, alias);
  switch (column.type) {
    case 'boolean':
      return name;
    case 'date':
      return sql`to_char(${name}, 'YYYY-MM-DD')`;
    case 'timestamp':
      return sql`to_char(${name}::timestamptz AT TIME ZONE 'UTC', 'YYYY-MM-DD"T"HH24:MI:SS.MS"Z"')`;
    case 'integer':
    case 'reference':
    case 'person':
    case 'file':
      // A JavaScript number holds 15 digits exactly; a longer one travels as text.
      return sql`CASE WHEN length(${name}::text) > 15 THEN to_jsonb(${name}::text) ELSE to_jsonb(${name}) END`;
    default:
      return sql`${name}::text`;
  }
}

/** Checks what someone gave for a column that points to no other row. Nothing is rounded or guessed. */
export function parseValue(column: Column, given: Value, actor: Actor): Value {
  const text = String(given ?? '').trim();
  if (text === '') return null;
  const refuse = (wanted: string): never => {
    throw new Refusal('invalid', `${column.key} must be ${wanted}.`);
  };
  switch (column.type) {
    case 'integer':
      return /^[-+]?\d{1,15}$/.test(text) ? Number(text) : refuse('a whole number');
    case 'decimal':
    case 'money':
      if (column.percent) return parseFraction(text) ?? refuse('a fraction from 0 to below 1, such as 0.19');
      return DECIMAL.test(text) ? new Decimal(text).toFixed() : refuse('a plain number, such as 1234.50');
    case 'boolean':
      return /^(true|yes)$/i.test(text) || (/^(false|no)$/i.test(text) ? false : refuse('true or false'));
    case 'date':
      return /^[12]\d{3}-\d\d-\d\d$/.test(text) && DateTime.fromISO(text).isValid ? text : refuse('a date, YYYY-MM-DD');
    case 'timestamp': {
      const moment = DateTime.fromISO(text.replace(' ', 'T'), { zone: column.wallClock ? 'utc' : actor.timezone });
      return (/^[12]\d{3}-/.test(text) && moment.toUTC().toISO()) || refuse('a local time, YYYY-MM-DDTHH:MM');
    }
    case 'choice': {
      const options = liveOptions(column);
      return findOption({ ...column, options }, text) ?? refuse(`one of ${options.map(({ key }) => key).join(', ')}`);
    }
    case 'phone':
      return parsePhone(text, actor.locale) ?? refuse('a phone number with its country code');
    case 'email':
      return /^[^\s@]{1,64}@[^\s@]{1,200}\.[^\s@]{2,50}$/.test(text) ? text : refuse('an email address');
    default:
      return text.length <= MAX_TEXT_LENGTH ? text : refuse(`at most ${MAX_TEXT_LENGTH} characters`);
  }
}

/** Reads `0.19` and `19%`. A bare `19` is not taken for a percentage, because `1` could then mean either. */
export function parseFraction(text: string): string | undefined {
  const digits = text.replace(/\s*%$/, '');
  if (!DECIMAL.test(digits)) return undefined;
  const fraction = new Decimal(digits).div(digits === text ? 1 : 100);
  return fraction.gte(0) && fraction.lt(1) ? fraction.toFixed() : undefined;
}

export function liveOptions(column: Column): Option[] {
  return column.options?.filter((option) => !option.archived) ?? [];
}

export function findOption(column: Column, text: string): string | undefined {
  const options = column.options ?? [];
  const named = options.find(({ key, label }) =>
    [key, ...(typeof label === 'string' ? [label] : Object.values(label))].some((name) => fold(name) === fold(text)),
  );
  return (options.find(({ key }) => key === text) ?? named)?.key;
}

export function defaultValue(column: Column, actor: Actor, at: Date): Value {
  if (column.type === 'date' && column.default === 'today') {
    return DateTime.fromJSDate(at, { zone: actor.timezone }).toISODate();
  }
  if (column.type === 'timestamp' && column.default === 'now') return at.toISOString();
  if (column.type === 'person' && column.default === 'me') return actor.userId;
  return column.default ?? null;
}
