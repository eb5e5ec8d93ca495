// "12 bags at 7.50": a model writes 12*7.50, and code does the arithmetic.

import { Exact } from '../../i18n/numerals.js';
import type { Row, Table } from '../table.js';

const FIGURE = String.raw`\d{1,12}(\.\d{1,6})?`;
const SUM = new RegExp(`^${FIGURE}( ?[*+] ?${FIGURE}){1,30}$`);

/** The value of products that are added up. Anything else comes back as it is. */
export function totalOf<T>(given: T): T | string {
  if (typeof given !== 'string' || !SUM.test(given)) return given;
  const products = given
    .replaceAll(' ', '')
    .split('+')
    .map((term) => term.split('*').reduce((product, figure) => product.times(figure), new Exact(1)));
  return Exact.sum(...products).toFixed();
}

/** Undefined for what is no sum. */
export function operandsOf(given: unknown): string[] | undefined {
  return typeof given === 'string' && SUM.test(given) ? given.split(/ ?[*+] ?/) : undefined;
}

/** The values with their amounts worked out. */
export function workOut(table: Table, given: Row): Row {
  const sums = table.columns.filter(({ key, type }) => type === 'money' && operandsOf(given[key]));
  return { ...given, ...Object.fromEntries(sums.map(({ key }) => [key, totalOf(String(given[key]))])) };
}
