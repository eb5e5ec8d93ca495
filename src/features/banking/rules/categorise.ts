import type { AsyncServices } from '../../../core/actions/action.js';
import type { BooksContext } from '../../../core/tables/context.js';
import { OWN_TRANSFER } from '../../money/index.js';
import { readAccounts } from '../accounts/account.js';
import { isSameAccountNumber, type StatementLine } from '../statement.js';

export interface Categorised {
  /** A key among the categories of expense for money out, and of revenue for money in. */
  category?: string;
  /** Only where a rule states it. Otherwise the category's own rate is assumed. */
  taxRate?: string;
  /** A record from a line that is not sure is marked for review. */
  isSure: boolean;
  /** For a transfer, the kind of the other account, where the line tells: `cash` for a withdrawal or a deposit. */
  otherKind?: string;
}

/**
 * One result for each line, in order. It writes nothing and runs outside any transaction. An import calls it without
 * `ask` for all new lines, and once more with it for those that are about to be booked unsure.
 */
export async function categorise(
  ctx: BooksContext,
  lines: StatementLine[],
  _ask?: AsyncServices['ask'],
): Promise<Categorised[]> {
  const accounts = await readAccounts(ctx);
  return lines.map(({ partyAccount }) =>
    accounts.some(({ number }) => isSameAccountNumber(number, partyAccount))
      ? { category: OWN_TRANSFER.key, isSure: true }
      : { isSure: false },
  );
}
