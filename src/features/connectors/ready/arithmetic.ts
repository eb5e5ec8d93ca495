// Decimal arithmetic on a written sum.
//
//   sum     = product { ("+" | "-") product }
//   product = signed { ("*" | "/") signed }
//   signed  = "-" signed | atom [ "%" ] [ "^" signed ]
//   atom    = number | "(" sum ")" | "round" "(" sum "," digits ")"
import type { Decimal } from 'decimal.js';
import { Exact } from '../../../core/i18n/numerals.js';
import { Refusal } from '../../../core/refusal.js';

export const MAX_SUM_CHARACTERS = 500;
const MAX_PLACES = 20;
const LARGEST = new Exact('1e30');
const TOKEN = /\d+(?:\.\d+)?|[a-z]+|\S/gi;

export interface Calculation {
  value: string;
  /** It has more than twenty decimal places, as a third does. */
  isRounded: boolean;
  /** The numbers that went in. */
  operands: string[];
}

export function calculate(text: string): Calculation {
  const tokens: string[] = text.match(TOKEN) ?? [];
  const operands: string[] = [];

  function fail(): never {
    throw new Refusal('invalid', 'Write plain numbers such as 1234.50 with + - * / ^ % ( ) and round(x, digits).');
  }

  function take(...wanted: string[]): string | undefined {
    return wanted.includes(tokens[0] ?? '') ? tokens.shift() : undefined;
  }

  function sum(): Decimal {
    let value = product();
    for (let sign = take('+', '-'); sign; sign = take('+', '-')) {
      // A pocket calculator reads "200 + 19%" as 238, and algebra as 200.19.
      if (tokens[1] === '%' && !['*', '/'].includes(tokens[2] ?? '') && value.abs().gt(1)) {
        throw new Refusal('invalid', 'To add or take off a percentage, write 200 * (1 + 19%).');
      }
      value = bounded(sign === '+' ? value.plus(product()) : value.minus(product()));
    }
    return value;
  }

  function product(): Decimal {
    let value = signed();
    for (let sign = take('*', '/'); sign; sign = take('*', '/')) {
      value = bounded(sign === '*' ? value.times(signed()) : value.div(signed()));
    }
    return value;
  }

  function signed(): Decimal {
    if (take('-')) return signed().neg();
    const plain = atom();
    const base = take('%') ? plain.div(100) : plain;
    return bounded(take('^') ? base.pow(signed()) : base);
  }

  function closed(value: Decimal): Decimal {
    return take(')') ? value : fail();
  }

  function atom(): Decimal {
    const token = tokens.shift() ?? fail();
    if (token === '(') return closed(sum());
    if (token === 'round' && take('(')) {
      const value = sum();
      const places = take(',') ? (tokens.shift() ?? '') : '0';
      return /^1?\d$/.test(places) ? closed(value.toDecimalPlaces(Number(places), Exact.ROUND_HALF_UP)) : fail();
    }
    if (!/^\d/.test(token)) fail();
    operands.push(token);
    return new Exact(token);
  }

  const exact = sum();
  if (tokens.length > 0) fail();
  const value = exact.toDecimalPlaces(MAX_PLACES, Exact.ROUND_HALF_UP);
  return { value: value.toFixed(), isRounded: !value.eq(exact), operands };
}

function bounded(value: Decimal): Decimal {
  if (value.abs().lt(LARGEST)) return value;
  throw new Refusal('invalid', 'That has no result: it divides by zero, is not a real number or is too large.');
}
