// Which lines of a statement the account has already, from whichever format they came.
import { type Indexed, indexed, isMoneyIn, NEARBY_DAYS } from '../matching/money.js';
import { pairUp } from '../matching/pairs.js';
import { likeness } from '../matching/wording.js';
import { type IncomingLine, type IncomingStatement, isEqual, type Period } from './incoming.js';
import type { StoredLine, StoredStatement } from './stored.js';

/** Shorter ids are a line's place in its file. */
const MIN_ID_LENGTH = 6;

/** From `SAME_WORDS` down to `KNOWN`, the line is the stored one. Below, it is that one's final form, on a later day. */
const WEIGHT = { SAME_ID: 7, SAME_WORDS: 6, ALIKE: 5, SAME_DAY: 4, KNOWN: 3, RETURNS: 2, MAY_RETURN: 1, NONE: 0 };

export interface Recognised {
  stored: StoredLine;
  /** A card payment may be listed at once, and again days later under its final text. */
  returns?: { isSure: boolean };
}

type New = Indexed<IncomingLine & { place: number }>;
type Old = Indexed<StoredLine>;

/** By the line's place in the statement. */
export function recognise(
  statement: IncomingStatement,
  period: Period,
  stored: { lines: StoredLine[]; statements: StoredStatement[] },
): Map<number, Recognised> {
  if (stored.lines.length === 0) return new Map();
  const alike = new Set(stored.statements.flatMap(({ id, layout }) => (statement.layouts.includes(layout) ? id : [])));
  /** A file may hold only part of its first and last day. It holds all of those between. */
  const isWithin = ({ firstDay, lastDay }: Period, date: string): boolean => date > firstDay && date < lastDay;

  function weigh(line: New, old: Old): number {
    const days = line.day - old.day;
    if (Math.abs(days) > NEARBY_DAYS) return WEIGHT.NONE;
    const hasSameId = line.bankId !== undefined && line.bankId === old.bankId;
    const words = likeness(line.wording, old.wording, isMoneyIn(line));
    const isAlike = words === 'same' || words === 'alike';
    if (days === 0) return hasSameId && words !== 'different' ? WEIGHT.SAME_ID : weighSameDay(line, old, words);
    const isProven = hasSameId && (line.bankId ?? '').length >= MIN_ID_LENGTH;
    if (days < 0) {
      // The statement that brought the final form covered this day, and no longer had the line.
      const later = stored.statements.find(({ id }) => id === old.statement);
      return isProven || (isAlike && later && line.date > later.firstDay) ? WEIGHT.KNOWN : WEIGHT.NONE;
    }
    const isReworded = isAlike && lettersOf(line) !== lettersOf(old);
    const hasVanished = old.date > period.firstDay || (old.date === period.firstDay && isReworded);
    if (isProven || (hasVanished && isAlike)) return WEIGHT.RETURNS;
    // With balances, a statement lists only what the bank has booked for good.
    const mayReturn = hasVanished ? words === 'unknown' : isReworded && period.closing === null;
    return mayReturn && !isMoneyIn(line) ? WEIGHT.MAY_RETURN : WEIGHT.NONE;
  }

  function weighSameDay(line: New, old: Old, words: string): number {
    const isWholeDay = isWithin(period, line.date);
    const isSameSource = alike.has(old.statement) && !statement.isReworded;
    const hasSameWords = line.wording.words.join() === old.wording.words.join();
    const hasOtherId = Boolean(line.bankId && old.bankId);
    const hasOtherBalance = Boolean(line.balance && old.balance) && !isEqual(line.balance, old.balance);
    if (isSameSource && !isWholeDay && (!hasSameWords || hasOtherId || hasOtherBalance)) return WEIGHT.NONE;
    if (hasSameWords) return isEqual(line.balance, old.balance) ? WEIGHT.SAME_ID : WEIGHT.SAME_WORDS;
    if (words === 'same' || words === 'alike' || isEqual(line.balance, old.balance)) return WEIGHT.ALIKE;
    return words === 'different' && (isSameSource || !isWholeDay) ? WEIGHT.NONE : WEIGHT.SAME_DAY;
  }

  const amountOf = ({ amount }: { amount: string }): string => String(Number(amount));
  const lines = statement.lines.map((line, place) => indexed({ ...line, place }));
  const pairs = pairUp(lines, stored.lines.map(indexed), { sumKey: amountOf, recordKey: amountOf, weigh });
  return new Map(
    pairs.map(({ sum, record, weight }) => [
      sum.place,
      { stored: record, returns: weight < WEIGHT.KNOWN ? { isSure: weight === WEIGHT.RETURNS } : undefined },
    ]),
  );
}

/** Without the dates and numbers that differ from one purchase to the next. */
function lettersOf({ wording }: New | Old): string {
  return wording.words.join('').replace(/\d/g, '');
}
