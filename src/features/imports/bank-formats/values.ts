// Amounts, days and texts, as every format's reader gives them.
import { BankFileError, LIMITS } from './limits.js';

/** A lone point or comma is the decimal mark. Thousands are grouped only where the other one follows. */
const PLAIN = /^([+-]?)(0{0,20}\d{0,15})(?:[.,](\d{0,15}))?$/;
const GROUPED = /^([+-]?)(\d{1,3}(?:(?:,\d{3}){1,4}(?=\.)|(?:\.\d{3}){1,4}(?=,)))[.,](\d{1,15})$/;

export function readAmount(written = ''): string {
  const compact = written.replace(/\s/g, '');
  const [, sign, whole = '', fraction = ''] = PLAIN.exec(compact) ?? GROUPED.exec(compact) ?? [];
  if (!whole && !fraction) throw new BankFileError('badAmount', written);
  const digits = `${Number(whole.replace(/\D/g, ''))}${fraction && `.${fraction}`}`;
  return sign === '-' ? negate(digits) : digits;
}

/** For formats that give the direction apart from the amount. A minus besides could mean either. */
export function directedAmount(written: string | undefined, isOut: boolean): string {
  const amount = readAmount(written);
  if (amount.startsWith('-')) throw new BankFileError('noDirection');
  return isOut ? negate(amount) : amount;
}

function negate(digits: string): string {
  return Number(digits) === 0 ? digits : `-${digits}`;
}

/** The day that a date or time stamp starts with, as YYYYMMDD or YYYY-MM-DD. Converting its zone would shift days. */
export function dayOf(written = ''): string | undefined {
  const [, year, month, day] = /^((?:19|20)\d\d)-?(0[1-9]|1[0-2])-?(0[1-9]|[12]\d|3[01])/.exec(written) ?? [];
  if (!year) return undefined;
  const lastDay = new Date(Date.UTC(Number(year), Number(month), 0)).getUTCDate();
  if (Number(day) <= lastDay) return `${year}-${month}-${day}`;
  // Banks that count interest in months of 30 days write 30 February for the month's end.
  return month === '02' && day !== '31' ? `${year}-02-${lastDay}` : undefined;
}

export function readDay(written: string | undefined): string {
  const day = dayOf(written);
  if (!day) throw new BankFileError('badDate', written);
  return day;
}

export function readCurrency(written = ''): string {
  if (!/^[a-z]{3}$/i.test(written)) throw new BankFileError('noCurrency');
  return written.toUpperCase();
}

/** One line, without what Postgres refuses or a terminal obeys. Banks fill required fields with words for nothing. */
export function cleanText(written: string | undefined): string | undefined {
  if (!written) return undefined;
  if (written.length > LIMITS.textLength) throw new BankFileError('tooLarge');
  const text = written
    .replace(/[\s\p{Cc}\p{Cs}]+/gu, ' ')
    .normalize('NFC')
    .trim();
  return /^(|NONREF|NOTPROVIDED)$/.test(text) ? undefined : text;
}

/** Joins what a bank wrapped at `width`. A full piece was cut, even inside a word, and a shorter one ended by itself. */
export function unwrap(pieces: string[], width: number): string {
  return pieces.map((piece) => (piece.length === width ? piece : `${piece} `)).join('');
}

const SEPA_TAG = /((?:EREF|KREF|MREF|CRED|DEBT|COAM|OAMT|SVWZ|ABWA|ABWE|IBAN|BIC|PURP)\+|MTLG:)/;

/** German banks pack references and the purpose into one text, each after a tag. Gives what the payer wrote. */
export function sepaPurpose(packed: string): string | undefined {
  const [untagged = '', ...pieces] = packed.split(SEPA_TAG);
  const after = (tag: string): string => pieces.filter((_, at) => pieces[at - 1] === tag).join(' ');
  return (
    cleanText(`${untagged} ${after('SVWZ+')} ${after('MTLG:')}`) ??
    cleanText(after('EREF+')) ??
    cleanText(after('KREF+'))
  );
}
