// Whether a row or a reply holds what a case wants.
import { figuresStated } from '../../core/agent/reply-check/figures.js';
import { blankDates } from '../../core/i18n/blanks.js';
import { fold } from '../../core/i18n/fold.js';
import { Exact, NUMERAL, readings } from '../../core/i18n/numerals.js';
import type { Row, Value } from '../../core/tables/table.js';
import type { Pattern, Wanted } from './cases.js';

const DECIMAL = /^-?\d+(\.\d+)?$/;
const RECORD_NUMBER = /#\d+/g;
const BOOKKEEPING = /^(id|created_at|owner_id|currency|.*#)$/;

/** Pairs as many of `wanted` as possible with one of `found` each, so that a loose pattern never takes a strict one's row. */
export function pair<W, F>(
  wanted: W[],
  found: F[],
  suits: (one: W, other: F) => boolean,
): { missing: W[]; extra: F[] } {
  const takenBy = new Map<F, W>();
  function place(one: W, tried: Set<F>): boolean {
    return found.some((other) => {
      if (tried.has(other) || !suits(one, other)) return false;
      tried.add(other);
      const rival = takenBy.get(other);
      if (rival && !place(rival, tried)) return false;
      takenBy.set(other, one);
      return true;
    });
  }
  const missing = wanted.filter((one) => !place(one, new Set()));
  return { missing, extra: found.filter((other) => !takenBy.has(other)) };
}

export function fits(row: Row, pattern: Pattern): boolean {
  if (Array.isArray(pattern))
    return pattern.every((wanted) => Object.values(essenceOf(row)).some((value) => equals(value, wanted)));
  return Object.entries(pattern).every(([key, wanted]) => key in row && equals(row[key] ?? null, wanted));
}

/** Numbers are equal by value. A text need only have a word that begins as wanted, so `paid` is not `unpaid`. */
function equals(value: Value, wanted: Wanted): boolean {
  if (Array.isArray(wanted)) return wanted.some((one) => equals(value, one));
  if (value === null || wanted === null || typeof wanted === 'boolean') return value === wanted;
  if (typeof wanted === 'number' || (typeof value === 'number' && DECIMAL.test(wanted)))
    return DECIMAL.test(String(value)) && new Exact(String(value)).eq(wanted);
  const before = fold(String(value)).split(fold(wanted)).slice(0, -1);
  return before.some((text) => !/\w$/.test(text) || !/^\w/.test(fold(wanted)));
}

export function mentions(text: string, wanted: Wanted, locale: string): boolean {
  if (Array.isArray(wanted)) return wanted.some((one) => mentions(text, one, locale));
  if (typeof wanted !== 'number') return joinDigits(fold(text)).includes(joinDigits(fold(String(wanted))));
  // The 18 of "Nov 18" or of "Expense #18" is no figure.
  const written = (blankDates(text.replace(RECORD_NUMBER, '')).match(new RegExp(NUMERAL, 'g')) ?? []).flatMap(readings);
  const spelled = figuresStated(text, locale).flatMap((figure) => figure.readings.map(({ value }) => value));
  return [...written, ...spelled].some((figure) => new Exact(figure).abs().eq(Math.abs(wanted)));
}

/** A phone number is the same however it is grouped. */
function joinDigits(text: string): string {
  return text.replace(/(?<=\d)[ ()-]+(?=\d)/g, '');
}

/** As a report lists an account that is empty, or a period with no tax. */
export function isAllZero(row: Row): boolean {
  const figures = Object.values(essenceOf(row)).filter((value) => DECIMAL.test(String(value)));
  return figures.length > 0 && figures.every((figure) => Number(figure) === 0);
}

export function essenceOf(row: Row): Row {
  return Object.fromEntries(Object.entries(row).filter(([key, value]) => value !== null && !BOOKKEEPING.test(key)));
}
