// A statement as an import hands it over.
import { Exact } from '../../../core/i18n/numerals.js';
import type { Row } from '../../../core/tables/table.js';
import { totalOf } from '../matching/money.js';
import type { Statement, StatementLine } from '../statement.js';

export interface IncomingLine extends StatementLine {
  /** Its place in the file, by which a person decides its match. */
  number: number;
  /** What a spreadsheet's other columns say of its record. */
  given?: Row;
  /** The record that an earlier import, which kept no lines, made of it or matched it to. */
  trace?: { recordId: string; matched: boolean };
}

/** All that a file holds for one account. */
export interface IncomingStatement<Line extends IncomingLine = IncomingLine> extends Omit<Statement, 'lines'> {
  lines: Line[];
  /** Equal for files from one source. */
  layouts: string[];
  /** A model wrote the lines out, so an earlier file may hold the same line in other words. */
  isReworded?: boolean;
}

/** The days and balances of a statement, as they are stored. */
export interface Period {
  firstDay: string;
  lastDay: string;
  opening: string | null;
  closing: string | null;
  closingDay: string | null;
}

/** A balance that the file lacks is worked out from the other. */
export function periodOf({ lines, opening, closing }: Statement): Period {
  const days = lines.map(({ date }) => date).sort();
  const lastDay = days.at(-1) ?? closing?.date ?? opening?.date ?? '';
  const moved = totalOf(lines);
  const closingDay = closing && closing.date > lastDay ? closing.date : lastDay;
  return {
    firstDay: days[0] ?? lastDay,
    lastDay,
    opening: opening?.amount ?? (closing ? Exact.sub(closing.amount, moved).toFixed() : null),
    closing: closing?.amount ?? (opening ? Exact.add(opening.amount, moved).toFixed() : null),
    closingDay: opening || closing ? closingDay : null,
  };
}

export function isEqual(one: string | null | undefined, other: string | null | undefined): boolean {
  return Boolean(one && other) && new Exact(one ?? 0).eq(other ?? 0);
}
