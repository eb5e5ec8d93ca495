// Every type that a column can have. A new one is an entry here: tables, queries, imports, exports and forms follow.
// Its key is stored in the catalog, so it never changes.
import { DateTime } from 'luxon';
import type { Actor } from '../auth/actor.js';
import { parsePhone } from '../auth/phone.js';
import { type Sql, sql } from '../db/sql.js';
import { formatDate, formatMoney, formatNumber, formatPercent, formatTimestamp, isCurrency } from '../i18n/format.js';
import { Exact } from '../i18n/numerals.js';
import { localDay } from '../i18n/region.js';
import { say, type Translations } from '../i18n/translate.js';
import { Refusal } from '../refusal.js';
import { TEXTS } from '../texts.js';
import { type Column, findOption, liveOptions, type Value } from './table.js';

export interface Display {
  locale: string;
  timezone: string;
  currency?: string | null;
}

type Settings = Omit<Column, 'type'>;

interface Definition {
  label: Translations;
  /** Decides how it is filtered, totalled and imported. A `pointer` holds the key of a row elsewhere. */
  kind: 'text' | 'number' | 'time' | 'boolean' | 'choice' | 'pointer';
  sqlType: string;
  /** Checks a text that is trimmed and not empty. Nothing is rounded or guessed. Without it, any text will do. */
  parse?(text: string, column: Settings, actor: Actor): Value;
  /** For a person. Without it, the value is shown as it is, on one line. */
  show?(value: NonNullable<Value>, column: Settings, display: Display): string;
  /** Reads it as a `Value`. Without it, it is read as text. */
  select?(name: Sql): Sql;
  /** Tells a model how to write one. */
  hint?: string;
  /** The type of its HTML input. */
  input?: string;
  /** Text in which nobody can hide an instruction. */
  isWordless?: boolean;
  /** A default that is worked out at each write. */
  computed?: { word: string; label: Translations; value(actor: Actor, at: Date): Value };
}

const DECIMAL = /^[-+]?\d{1,15}(\.\d{1,10})?$/;
const YEAR = /^(19|20)\d\d$/;
const NAMING_KEY = /(^|_)(id|no|nr|number|numero|code|zip|year|ano)$|(jahr|nummer)$/;

const TYPES = {
  text: { label: TEXTS.columnTypes.text, kind: 'text', sqlType: 'text' },
  integer: {
    label: TEXTS.columnTypes.integer,
    kind: 'number',
    sqlType: 'bigint',
    input: 'number',
    parse: (text, column) => (/^[-+]?\d{1,15}$/.test(text) ? Number(text) : refuse(column, 'a whole number')),
    show: (value, column, display) => (isName(value, column) ? String(value) : showNumber(value, column, display)),
    select: selectWhole,
  },
  decimal: {
    label: TEXTS.columnTypes.decimal,
    kind: 'number',
    sqlType: 'numeric',
    input: 'number',
    parse: parseDecimal,
    show: showNumber,
  },
  money: {
    label: TEXTS.columnTypes.money,
    kind: 'number',
    sqlType: 'numeric',
    input: 'number',
    parse: parseDecimal,
    show: (value, _, { currency, locale }) =>
      currency && isCurrency(currency)
        ? formatMoney(String(value), currency, locale)
        : formatNumber(String(value), locale),
  },
  date: {
    label: TEXTS.columnTypes.date,
    kind: 'time',
    sqlType: 'date',
    input: 'date',
    hint: 'YYYY-MM-DD',
    parse: (text, column) =>
      /^[12]\d{3}-\d\d-\d\d$/.test(text) && DateTime.fromISO(text).isValid
        ? text
        : refuse(column, 'a date, YYYY-MM-DD'),
    show: (value, _, { locale }) => formatDate(String(value), locale),
    select: (name) => sql`to_char(${name}, 'YYYY-MM-DD')`,
    computed: { word: 'today', label: TEXTS.values.today, value: ({ timezone }, at) => localDay(at, timezone) },
  },
  timestamp: {
    label: TEXTS.columnTypes.timestamp,
    kind: 'time',
    sqlType: 'timestamptz',
    input: 'datetime-local',
    hint: 'Local time, YYYY-MM-DDTHH:MM',
    parse(text, column, { timezone }) {
      const moment = DateTime.fromISO(text.replace(' ', 'T'), { zone: column.wallClock ? 'utc' : timezone });
      return (/^[12]\d{3}-/.test(text) && moment.toUTC().toISO()) || refuse(column, 'a local time, YYYY-MM-DDTHH:MM');
    },
    show: (value, { wallClock }, { locale, timezone }) =>
      formatTimestamp(String(value), locale, wallClock ? 'UTC' : timezone),
    select: (name) => sql`to_char(${name}::timestamptz AT TIME ZONE 'UTC', 'YYYY-MM-DD"T"HH24:MI:SS.MS"Z"')`,
    computed: { word: 'now', label: TEXTS.values.now, value: (_, at) => at.toISOString() },
  },
  boolean: {
    label: TEXTS.columnTypes.boolean,
    kind: 'boolean',
    sqlType: 'boolean',
    parse: (text, column) =>
      /^(true|yes)$/i.test(text) || (/^(false|no)$/i.test(text) ? false : refuse(column, 'true or false')),
    show: (value, _, { locale }) => say(locale, value ? TEXTS.values.yes : TEXTS.values.no),
    select: (name) => name,
  },
  choice: {
    label: TEXTS.columnTypes.choice,
    kind: 'choice',
    sqlType: 'text',
    parse(text, column) {
      const options = liveOptions(column);
      return findOption({ options }, text) ?? refuse(column, `one of ${options.map(({ key }) => key).join(', ')}`);
    },
    show: (value, { options }, { locale }) =>
      say(locale, options?.find(({ key }) => key === value)?.label ?? String(value)),
  },
  phone: {
    label: TEXTS.columnTypes.phone,
    kind: 'text',
    sqlType: 'text',
    input: 'tel',
    isWordless: true,
    parse: (text, column, { locale }) =>
      parsePhone(text, locale) ?? refuse(column, 'a phone number with its country code'),
  },
  email: {
    label: TEXTS.columnTypes.email,
    kind: 'text',
    sqlType: 'text',
    input: 'email',
    parse: (text, column) =>
      /^[^\s@]{1,64}@[^\s@]{1,200}\.[^\s@]{2,50}$/.test(text) ? text : refuse(column, 'an email address'),
  },
  file: {
    label: TEXTS.columnTypes.file,
    kind: 'pointer',
    sqlType: 'integer REFERENCES public.files',
    hint: 'File id',
    select: selectWhole,
  },
  reference: {
    label: TEXTS.columnTypes.reference,
    kind: 'pointer',
    sqlType: 'bigint',
    hint: 'Name or #id',
    select: selectWhole,
  },
  person: {
    label: TEXTS.columnTypes.person,
    kind: 'pointer',
    sqlType: 'integer REFERENCES public.users ON DELETE SET NULL',
    hint: 'A user\'s name, or "me"',
    select: selectWhole,
    computed: { word: 'me', label: TEXTS.values.author, value: ({ userId }) => userId },
  },
} satisfies Record<string, Definition>;

export type ColumnType = keyof typeof TYPES;
export const COLUMN_TYPES = Object.keys(TYPES) as [ColumnType, ...ColumnType[]];

export function typeOf({ type }: Pick<Column, 'type'>): Definition {
  return TYPES[type];
}

export function isText(column: Column): boolean {
  return typeOf(column).kind === 'text';
}

export function holdsWords(column: Column): boolean {
  return isText(column) && !typeOf(column).isWordless;
}

export function isNumeric(column: Column): boolean {
  return typeOf(column).kind === 'number';
}

export function isTemporal(column: Column): boolean {
  return typeOf(column).kind === 'time';
}

export function isPointer(column: Column): boolean {
  return typeOf(column).kind === 'pointer';
}

export function refuse({ key }: Settings, wanted: string): never {
  throw new Refusal('invalid', `${key} must be ${wanted}.`);
}

/** Reads `0.19` and `19%`. A bare `19` is not taken for a percentage, because `1` could then mean either. */
export function parseFraction(text: string): string | undefined {
  const digits = text.replace(/\s*%$/, '');
  if (!DECIMAL.test(digits)) return undefined;
  const fraction = new Exact(digits).div(digits === text ? 1 : 100);
  return fraction.gte(0) && fraction.lt(1) ? fraction.toFixed() : undefined;
}

function parseDecimal(text: string, column: Settings): string {
  if (column.percent) return parseFraction(text) ?? refuse(column, 'a fraction from 0 to below 1, such as 0.19');
  return DECIMAL.test(text) ? new Exact(text).toFixed() : refuse(column, 'a plain number, such as 1234.50');
}

/** A year or a serial number has no thousands. Not every such column is marked, so its key and the value count too. */
function isName(value: Value, { key, neverSummed, unit }: Settings): boolean {
  const digits = String(value);
  return !unit && /^\d+$/.test(digits) && (neverSummed || NAMING_KEY.test(key) || YEAR.test(digits));
}

function showNumber(value: Value, { percent, unit }: Settings, { locale }: Display): string {
  if (percent) return formatPercent(String(value), locale);
  return [formatNumber(String(value), locale, 10), unit].filter(Boolean).join(' ');
}

/** A JavaScript number holds 15 digits exactly; a longer one travels as text. */
function selectWhole(name: Sql): Sql {
  return sql`CASE WHEN length(${name}::text) > 15 THEN to_jsonb(${name}::text) ELSE to_jsonb(${name}) END`;
}
