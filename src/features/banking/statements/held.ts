// Which lines of a sheet that is imported as records alone are bank lines in the books already, on whichever account.
import { sql } from '../../../core/db/sql.js';
import type { BooksContext } from '../../../core/tables/context.js';
import { amountKey, type Indexed, indexed, isMoneyIn } from '../matching/money.js';
import { pairUp } from '../matching/pairs.js';
import { likeness } from '../matching/wording.js';
import type { StatementLine } from '../statement.js';
import { isEqual } from './incoming.js';
import { readLines } from './stored.js';

type Line = StatementLine & { currency: string };

/** Sees every line, whatever the actor may read. `taken` gathers the stored lines that earlier calls have used up. */
export async function heldLines(ctx: BooksContext, lines: Line[], taken: Set<number>): Promise<Set<Line>> {
  if (lines.length === 0) return new Set();
  const [days, amounts] = [lines.map(({ date }) => date), lines.map(({ amount }) => amount)];
  const wanted = sql`unnest(${`{${days.join()}}`}::text::date[], ${`{${amounts.join()}}`}::text::numeric[])`;
  const stored = await readLines(ctx, sql`(l.date, l.amount) IN (SELECT * FROM ${wanted})`);
  const free = stored.filter(({ id }) => !taken.has(id)).map(indexed);
  if (free.length === 0) return new Set();
  const sums = lines.map((line) => indexed({ ...line, line }));
  const pairs = pairUp(sums, free, { sumKey: keyOf, recordKey: keyOf, weigh });
  for (const { record } of pairs) taken.add(record.id);
  return new Set(pairs.map(({ sum }) => sum.line));
}

function keyOf(line: Line): string {
  return `${line.date} ${amountKey(line)}`;
}

/** The sheet may be of another account, so day and amount are not enough: the words or the balance must agree too. */
function weigh(line: Indexed<Line>, stored: Indexed<Line>): number {
  const hasSameWords = line.wording.words.join() === stored.wording.words.join();
  if (line.balance && stored.balance) {
    // A card's balance is stored as a debt, whichever sign its file gave it.
    const isSameBalance = isEqual(line.balance.replace('-', ''), stored.balance.replace('-', ''));
    return isSameBalance ? 3 : 0;
  }
  return hasSameWords ? 2 : Number(likeness(line.wording, stored.wording, isMoneyIn(line)) === 'same');
}
