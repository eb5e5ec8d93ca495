// Dates as files spell them. 03/04/26 has several readings, and the rest of its column has to choose.
import { fold } from '../../../core/i18n/fold.js';
import { LANGUAGES } from '../../../core/i18n/translate.js';
import type { DateOrder } from '../options.js';

export interface Spelling {
  /** Set when the spelling allows one reading only. */
  certain?: string;
  /** Otherwise, the date under each order of day, month and year. */
  byOrder: Partial<Record<DateOrder, string>>;
  /** HH:MM:SS and any offset, as ISO 8601 has them. */
  time?: string;
}

const MAX_LENGTH = 50;
const TIME =
  /(?:t|,?\s+)(\d{1,2}):(\d\d)(?::(\d\d)(?:[.,]\d+)?)?\s*(?:([ap])\.?m\.?)?\s*(z|utc|gmt|[-+]\d\d(?::?\d\d)?)?$/;
/** As OFX writes a moment: 20260314120000[0:GMT]. */
const STAMP = /^(\d{4})(\d\d)(\d\d)([01]\d|2[0-3])([0-5]\d)([0-5]\d)(?:\.\d+)?\[([-+]?\d+)[^\]]*\]$/;
const NUMERIC = /^(\d{1,4})(?:([-/. ]) ?|年)(\d{1,2})(?:\2 ?|月)(\d{1,4})[.日]?$/;
/** Kontor's own languages, and others that bank exports often use. */
const MONTH_LANGUAGES = new Set([...LANGUAGES, 'fr', 'it', 'nl']);
/** Two Latin letters are an ordinal's ending, or a word such as "de". */
const WORD = /[a-z]{3,}|[^\P{L}a-z][\p{L}\p{M}]+/gu;
/** Two digits stand for a year from 1970 to 2069. */
const PIVOT_YEAR = 70;
const DAY_MS = 86_400_000;

let months: Map<string, number> | undefined;

export function readSpelling(cell: string): Spelling | undefined {
  if (cell.length < 6 || cell.length > MAX_LENGTH || !/\d\d/.test(cell)) return undefined;
  if (cell.endsWith(']')) return readStamp(cell);
  const text = cell.toLowerCase();
  const clock = text.includes(':') ? TIME.exec(text) : null;
  const day = text.slice(0, clock?.index);
  const spelling = readNumeric(day) ?? readWorded(day);
  return spelling && clock ? { ...spelling, time: toTime(clock) } : spelling;
}

/** 20260304, and the count of days that a spreadsheet shows when a date has lost its format. */
export function readDateNumber(cell: string): string | undefined {
  if (/^\d{8}$/.test(cell)) return toDate(cell.slice(0, 4), cell.slice(4, 6), cell.slice(6));
  if (!/^[3-5]\d{4}([.,]\d+)?$/.test(cell)) return undefined;
  return new Date(Date.UTC(1899, 11, 30) + Number.parseInt(cell, 10) * DAY_MS).toISOString().slice(0, 10);
}

/** Has the shape of a date, though it may have no year, or a month in a language that Kontor does not know. */
export function looksLikeDate(cell: string): boolean {
  return /^(\d{1,4}([-/.])\d\d?\2\d{1,4}\b|\d\d?\/\d\d?$|\d\d?[-. ]+\p{L}{3,}\.?([-, ]+\d{2,4})?$|(19|20)\d\d[01]\d[0-3]\d{7}$)/u.test(
    cell,
  );
}

/** Whether the cell is meant as a date, readable or not. */
export function mayBeDate(cell: string): boolean {
  return looksLikeDate(cell) || Boolean(readSpelling(cell) ?? readDateNumber(cell));
}

export function readDate(cell: string): Spelling | undefined {
  return readSpelling(cell) ?? (cell.length === 8 ? only(readDateNumber(cell)) : undefined);
}

function readStamp(cell: string): Spelling | undefined {
  const [, year = '', month = '', day = '', hours, minutes, seconds, offset] = STAMP.exec(cell) ?? [];
  const date = only(toDate(year, month, day));
  return date && { ...date, time: `${hours}:${minutes}:${seconds}${Number(offset) === 0 ? 'Z' : ''}` };
}

function readNumeric(text: string): Spelling | undefined {
  const [, a = '', separator, b = '', c = ''] = NUMERIC.exec(text) ?? [];
  if (a.length === 4) return only(toDate(a, b, c));
  if (!a) return undefined;
  const dmy = toDate(c, b, a);
  // No country puts the month first between dots, though a program may.
  const byOrder = {
    dmy,
    mdy: separator === '.' && dmy ? undefined : toDate(c, a, b),
    ymd: separator !== '.' && [a, b, c].every(({ length }) => length === 2) ? toDate(a, b, c) : undefined,
  };
  return Object.values(byOrder).some(Boolean) ? { byOrder } : undefined;
}

/** 23-Jan-15, January 23rd, 2015, and viernes, 23 de enero de 2015. */
function readWorded(text: string): Spelling | undefined {
  if (!/\d\D+\d/.test(text) || !/\p{L}[\p{L}\p{M}]/u.test(text)) return undefined;
  const [a = '', b = '', extra] = text.match(/\d+/g) ?? [];
  if (!b || extra) return undefined;
  months ??= monthNames();
  const words = fold(text).match(WORD) ?? [];
  // A weekday may come first, and the Spanish "mar" (Tuesday) looks like March.
  const month = words.length <= 2 && months.get(words.at(-1) ?? '');
  if (!month) return undefined;
  return only(a.length === 4 ? toDate(a, String(month), b) : toDate(b, String(month), a));
}

function monthNames(): Map<string, number> {
  const names = new Map([
    ['sept', 9],
    ['mrz', 3],
  ]);
  for (const language of MONTH_LANGUAGES) {
    for (const month of ['long', 'short'] as const) {
      const { format } = new Intl.DateTimeFormat(language, { month, timeZone: 'UTC' });
      for (let index = 0; index < 12; index++)
        names.set(fold(format(Date.UTC(2000, index))).replace(/\p{P}/u, ''), index + 1);
    }
  }
  return names;
}

function only(date: string | undefined): Spelling | undefined {
  return date ? { certain: date, byOrder: {} } : undefined;
}

function toDate(year: string, month: string, day: string): string | undefined {
  const full = year.length === 2 ? `${Number(year) < PIVOT_YEAR ? 20 : 19}${year}` : year;
  const [m, d] = [Number(month), Number(day)];
  if (!/^(19|20|21)\d\d$/.test(full) || day.length > 2 || m < 1 || m > 12 || d < 1) return undefined;
  if (d > 28 && d > new Date(Date.UTC(Number(full), m, 0)).getUTCDate()) return undefined;
  return `${full}-${month.padStart(2, '0')}-${day.padStart(2, '0')}`;
}

function toTime([, hours, minutes, seconds = '00', half, zone = '']: RegExpExecArray): string {
  const hour = half ? (Number(hours) % 12) + (half === 'p' ? 12 : 0) : Number(hours);
  return `${String(hour).padStart(2, '0')}:${minutes}:${seconds}${zone.replace(/^[a-z]+$/, 'Z')}`;
}
