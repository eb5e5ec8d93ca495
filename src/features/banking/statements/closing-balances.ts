// What the bank says that each account held at the end of a day.
import type { BooksContext } from '../../../core/tables/context.js';
import { type Account, readAccounts } from '../accounts/account.js';
import { balanceOn } from '../accounts/balance.js';
import { groupBy } from '../matching/money.js';
import { isEqual } from './incoming.js';
import { readStatements } from './stored.js';

export interface ClosingBalance {
  account: Account;
  day: string;
  balance: string;
}

/**
 * One for each account and closing day in the range. A statement may end in the middle of a day. So of several on one
 * day, the one that agrees with the books is its last, and one that differs gives way to a later one that covers its day.
 */
export async function closingBalances(
  ctx: BooksContext,
  range: { first: string; last: string },
): Promise<ClosingBalance[]> {
  const [accounts, statements] = [await readAccounts(ctx), await readStatements(ctx)];
  const found: ClosingBalance[] = [];
  for (const account of accounts) {
    const own = statements.filter(
      ({ accountId, closing, closingDay }) => accountId === account.id && closing && closingDay,
    );
    for (const [day, ending] of groupBy(own, ({ closingDay }) => String(closingDay))) {
      if (day < range.first || day > range.last || day < (account.openingDate ?? '')) continue;
      const stated = ending.map(({ closing }) => String(closing));
      const isCovered = own.some(({ firstDay, closingDay }) => firstDay <= day && String(closingDay) > day);
      const booked = isCovered || stated.length > 1 ? await balanceOn(ctx, account, day) : undefined;
      const balance = stated.find((each) => booked && isEqual(each, booked)) ?? (isCovered ? undefined : stated.at(-1));
      if (balance) found.push({ account, day, balance });
    }
  }
  return found;
}
