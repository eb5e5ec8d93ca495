import type { Decimal } from 'decimal.js';
import { blankYears, CODE_LETTERS } from '../../i18n/blanks.js';
import { isCurrency } from '../../i18n/format.js';
import { Exact } from '../../i18n/numerals.js';
import { everywhere } from '../../i18n/pattern.js';
import { figuresSent } from '../../i18n/sent.js';
import { figuresStated } from './stated.js';

export interface Evidence {
  /** The turn's tool results, as JSON values. */
  results: unknown[];
  /** What the user wrote or said. */
  words: string[];
}

/** A value that a reply may state. */
export interface Fact {
  /** Without its sign, since "a loss of 40" states -40. */
  value: Decimal;
  /**
   * `text` was found among words. `id` names a record or a day. `rows` is the length of a list,
   * and `subset` the number of its rows that have `shared` in one column.
   */
  kind: 'amount' | 'rate' | 'count' | 'id' | 'text' | 'rows' | 'subset';
  currency?: string;
  shared?: string;
}

const DECIMAL = /^-?\d+(?:\.\d+)?$/;
const DAY = /^\d{4}-(\d\d)-(\d\d)(?:[T ][\d:.+Z-]+)?$/;
const ID = everywhere`#(\d+)|${CODE_LETTERS}(\d+)(?![.,]?\d)`;
const UUID = /^[\da-f]{8}(?:-[\da-f]{4}){3}-[\da-f]{12}$/i;

/** What a field's name says about its number. The first match counts. */
const KINDS: [RegExp, Fact['kind']][] = [
  [/(?:^|_)(?:ids?|phone|version)$/, 'id'],
  // A price times a quantity is an amount.
  [/(?:^|_)(?:price|cost|amount)_quantity|quantity_\w*(?:price|cost|amount)(?:_|$)/, 'amount'],
  [/(?:^|_)(?:count|quantity|qty|days|year|records)(?:_|$)/, 'count'],
  [/(?:^|_)(?:rate|percent|percentage|pct|share|ratio|margin|growth|discount)(?:_|$)/, 'rate'],
];

export function factsOf({ results, words }: Evidence, locale: string): Fact[] {
  return [
    ...results.flatMap((result) => factsIn(result, '', undefined)),
    ...words.flatMap((text) => factsSaid(text, locale)),
  ];
}

function fact(value: Decimal.Value, kind: Fact['kind'], currency?: string): Fact {
  return { value: new Exact(value).abs(), kind, currency };
}

function factsSaid(text: string, locale: string): Fact[] {
  const priced = figuresStated(text, locale).flatMap(({ readings, currencies }) =>
    readings.flatMap(({ value }) => currencies.map((currency) => fact(value, 'text', currency))),
  );
  return [...figuresSent(blankYears(text)).map((value) => fact(value, 'text')), ...priced];
}

function factsIn(value: unknown, key: string, currency: string | undefined): Fact[] {
  // A sum over no rows is null.
  if (value === null) return /sum|total/.test(key) ? [fact(0, 'text')] : [];
  if (Array.isArray(value)) {
    const size = fact(value.length, value.length === 0 ? 'text' : 'rows');
    return [size, ...subsets(value), ...value.flatMap((item) => factsIn(item, key, currency))];
  }
  if (typeof value === 'object') return factsInRecord(value as Record<string, unknown>, currency);
  const kind = KINDS.find(([name]) => name.test(key))?.[1] ?? 'amount';
  if (typeof value === 'number' || (typeof value === 'string' && DECIMAL.test(value))) {
    return [fact(value, kind, kind === 'amount' || kind === 'rate' ? currency : undefined)];
  }
  if (typeof value !== 'string' || UUID.test(value)) return [];
  // A German date, `3.5.` or `03.05.`, reads as a decimal.
  const [, month, day] = DAY.exec(value) ?? [];
  if (day) return [day, `${day}.${month}`, `${day}.${Number(month)}`].map((name) => fact(name, 'id'));
  return kind === 'id' ? figuresSent(value).map((id) => fact(id, 'id')) : factsInText(value);
}

/** A link to a record reads `Acme (#4)`, and its id is no amount. Nor is the number in a code such as `A4`. */
function factsInText(text: string): Fact[] {
  const ids = [...text.matchAll(ID)].map(([, link, code = '']) => fact(link ?? code, 'id'));
  return [...ids, ...factsSaid(text.replace(ID, ''), 'en')];
}

function factsInRecord(record: Record<string, unknown>, inherited: string | undefined): Fact[] {
  const fields = new Map(Object.entries(record).map(([key, value]) => [snakeCase(key), value]));
  return [...fields].flatMap(([key, value]) => {
    // `home_total` goes with `home_currency`, and a key such as `EUR` is its own.
    const codes = [key.toUpperCase(), fields.get(`${key.split('_')[0]}_currency`), fields.get('currency')];
    const currency = codes.find((code): code is string => typeof code === 'string' && isCurrency(code));
    const inKey = (key.match(/\d+/g) ?? []).map((digits) => fact(digits, 'count'));
    return [...inKey, ...factsIn(value, key, currency ?? inherited)];
  });
}

function snakeCase(key: string): string {
  return key.replace(/(?<=[a-z])(?=[A-Z])|\W+/g, '_').toLowerCase();
}

function subsets(rows: unknown[]): Fact[] {
  const sizes = new Map<string, Fact>();
  for (const row of rows) {
    for (const [column, value] of typeof row === 'object' ? Object.entries(row ?? {}) : []) {
      if (typeof value === 'object' && value !== null) continue;
      const key = `${column}=${value}`;
      sizes.set(key, { ...fact(sizes.get(key)?.value.plus(1) ?? 1, 'subset'), shared: String(value).toLowerCase() });
    }
  }
  return [...sizes.values()];
}
