// Turns a cell's text into a column's value, which is then validated like any other value.

import { fold } from '../../../core/i18n/fold.js';
import { Exact } from '../../../core/i18n/numerals.js';
import { localDay } from '../../../core/i18n/region.js';
import { say, spellingsOf, type Translations } from '../../../core/i18n/translate.js';
import { Refusal } from '../../../core/refusal.js';
import { typeOf } from '../../../core/tables/column-types.js';
import type { WriteContext } from '../../../core/tables/context.js';
import { oneLine } from '../../../core/tables/display.js';
import { resolvePointer } from '../../../core/tables/links.js';
import type { Column, Value } from '../../../core/tables/table.js';
import { parseValue } from '../../../core/tables/values.js';
import { TEXTS as CORE_TEXTS } from '../../../core/texts.js';
import { TEXTS } from '../texts.js';
import { readDateNumber, readSpelling } from './dates.js';
import { type Reading, settleCurrency, settleMark, settleOrder } from './formats.js';
import { type Figure, isQuantity, magnitude, readFigure } from './numbers.js';
import type { Profile } from './survey.js';

const MAX_REMEMBERED = 5000;
const CENTS = /(^|[^a-z])(cents|pence|centavos|c[eé]ntimos)([^a-z]|$)/i;
const YES = new Set([
  ...spellingsOf(CORE_TEXTS.values.yes).map(fold),
  'y',
  'x',
  '1',
  'true',
  'wahr',
  'verdadero',
  'verdadeiro',
]);
const NO = new Set([...spellingsOf(CORE_TEXTS.values.no).map(fold), 'n', '0', 'false', 'falsch', 'falso']);

/** A fault in one line. The other lines are still imported. */
export class BadLine extends Error {}

/** It is never given an empty cell. */
type CellReader = (cell: string) => Value | Promise<Value>;

export interface Amount extends Figure {
  /** Without a sign. */
  size: string;
}

export function cellReader(ctx: WriteContext, reading: Reading, column: Column, profile: Profile): CellReader {
  const checked = (cell: string, value: Value | undefined): Value => {
    try {
      if (value !== undefined) return parseValue(column, value, ctx.actor);
    } catch (error) {
      if (!(error instanceof Refusal)) throw error;
    }
    throw badCell(reading, profile, cell, column.type === 'date' ? TEXTS.badLines.noDate : TEXTS.badLines.noFit);
  };
  switch (typeOf(column).kind) {
    case 'time': {
      const order = settleOrder(reading, profile);
      return remembering((cell) => {
        const { certain, byOrder = {}, time } = readSpelling(cell) ?? { certain: readDateNumber(cell) };
        const date = certain ?? (order ? byOrder[order] : Object.values(byOrder).find(Boolean));
        return checked(cell, date && time && column.type === 'timestamp' ? `${date}T${time}` : date);
      });
    }
    case 'number': {
      const readAmount = amountReader(reading, profile, column);
      return (cell) => {
        const { size, negative, flow, unit } = readAmount(cell);
        const number = new Exact(size).times(negative || flow === 'out' ? -1 : 1).toFixed();
        // A heading with a percent sign proves nothing: a workbook shows 0.19 as 19%.
        return checked(cell, column.percent && (profile.reachesOne || unit === '%') ? `${number}%` : number);
      };
    }
    case 'boolean':
      return (cell) => checked(cell, YES.has(fold(cell)) || (NO.has(fold(cell)) ? false : undefined));
    case 'pointer':
      return remembering((cell) =>
        resolvePointer(ctx, column, cell).catch((error) => {
          throw error instanceof Refusal ? badCell(reading, profile, cell, TEXTS.badLines.noFit) : error;
        }),
      );
    case 'choice':
      return remembering((cell) => checked(cell, cell));
    default:
      return (cell) => checked(cell, unescaped(cell));
  }
}

/** An export puts an apostrophe before text that a spreadsheet would run as a formula. */
export function unescaped(cell: string): string {
  return cell.replace(/^'(?=[=+\-@])/, '');
}

export function amountReader(reading: Reading, profile: Profile, column?: Column): (cell: string) => Amount {
  const isMoney = !column || column.type === 'money';
  const mark = settleMark(reading, profile, isMoney);
  const isInCents = isMoney && profile.marks.size === 0 && CENTS.test(profile.heading);
  return (cell) => {
    const figure = readFigure(cell);
    const size = figure && magnitude(figure, mark);
    const fits = figure && ((isQuantity(figure) && !(isMoney && figure.unit === '%')) || figure.unit === column?.unit);
    if (!size || !fits) throw badCell(reading, profile, cell, TEXTS.badLines.noNumber);
    return { ...figure, size: isInCents ? new Exact(size).div(100).toFixed() : size };
  };
}

/** The business's day of a time stamp in UTC. Any other cell keeps `day`, as does midnight, which stands for no time. */
export function dayReader(
  { business }: WriteContext,
  { heading, hasTime }: Profile,
): (cell: string, day: string) => string {
  const isUtc = /\b(utc|gmt)\b/i.test(heading.replaceAll('_', ' '));
  if (!hasTime) return (_cell, day) => day;
  return (cell, day) => {
    const [, clock, zone] = /^(.{8})(.*)/.exec(readSpelling(cell)?.time ?? '') ?? [];
    const isStamp = clock && clock !== '00:00:00' && (zone ? /^(Z|[-+][0:]+)$/.test(zone) : isUtc);
    return (isStamp && localDay(new Date(`${day}T${clock}Z`), business.timezone)) || day;
  };
}

/** Resolves every currency sign before the first line is read, so that no question comes halfway through. */
export function currencyReader(reading: Reading, amounts: Profile[], named?: Profile): (name: string) => string {
  const codes = new Map<string, string | undefined>();
  for (const name of [...amounts.flatMap(({ units }) => [...units]), ...(named?.distinct?.keys() ?? [])]) {
    codes.set(name, settleCurrency(reading, name));
  }
  return (name) => codes.get(name) ?? name;
}

export function badCell({ locale }: Reading, { heading }: Profile, cell: string, text: Translations): BadLine {
  return new BadLine(say(locale, text, { column: heading, value: oneLine(cell, 40) }));
}

/** Caches `read`. Dates, choices and names repeat, and each costs far more to parse than to look up. */
function remembering(read: CellReader): CellReader {
  const results = new Map<string, ReturnType<CellReader> | BadLine>();
  return (cell) => {
    if (!results.has(cell)) {
      if (results.size === MAX_REMEMBERED) results.clear();
      try {
        results.set(cell, read(cell));
      } catch (error) {
        if (!(error instanceof BadLine)) throw error;
        results.set(cell, error);
      }
    }
    const result = results.get(cell) ?? null;
    if (result instanceof BadLine) throw result;
    return result;
  };
}
