// Where the money of a transfer comes from or goes to, while the other account has no line for it.
import type { BooksContext } from '../../../core/tables/context.js';
import type { Account } from '../accounts/account.js';
import { movementsOf } from '../accounts/balance.js';
import { isMoneyIn, totalOf } from '../matching/money.js';
import { names, wordingOf } from '../matching/wording.js';
import type { Categorised } from '../rules/categorise.js';
import { isSameAccountNumber, type StatementLine } from '../statement.js';
import type { Banks } from './choose-account.js';
import { isEqual } from './incoming.js';

/** Undefined where it cannot be told. The transfer then has one half, until the other account's statement comes. */
export function otherAccountOf(
  { accounts, statements }: Omit<Banks, 'lines'>,
  own: Account,
  line: StatementLine,
  { otherKind }: Categorised,
): Account | undefined {
  const others = accounts.filter(({ id, currency }) => id !== own.id && currency === own.currency);
  const wording = wordingOf(line);
  const ofKind = others.filter(({ kind }) => kind === (otherKind ?? 'bank'));
  const other =
    others.find(({ number }) => isSameAccountNumber(number, line.partyAccount)) ??
    (otherKind ? ofKind : others).find(({ name }) => names(wording, wordingOf({ party: name }).party)) ??
    (ofKind.length === 1 && !(ofKind[0]?.number && line.partyAccount) ? ofKind[0] : undefined);
  // A statement that covers the day has the last word on its account.
  const isCovered = statements.some(
    ({ accountId, firstDay, lastDay }) => accountId === other?.id && firstDay <= line.date && lastDay >= line.date,
  );
  return isCovered ? undefined : other;
}

/** Finds the person whom a line pays back: it names them, and is one of their outlays or all that they were owed. */
export async function repaymentFinder(
  { tx, catalog }: BooksContext,
  accounts: Account[],
  currency: string,
): Promise<(line: StatementLine) => Account | undefined> {
  const staff: { account: Account; name: string[]; moved: { date: string; amount: string }[] }[] = [];
  for (const account of accounts.filter((each) => each.kind === 'staff' && each.currency === currency)) {
    const moved = await tx.$queryRaw<{ date: string; amount: string }[]>`
      SELECT date::text, amount::text FROM (${movementsOf(catalog, account)}) m`;
    staff.push({ account, name: wordingOf({ party: account.name }).party, moved });
  }
  return (line) =>
    staff.find(({ name, moved }) => {
      if (isMoneyIn(line) || !names(wordingOf(line), name)) return false;
      const before = moved.filter(({ date }) => date <= line.date);
      const owed = totalOf(before);
      const isOwed = Number(owed) <= Number(line.amount);
      return isOwed && [owed, ...before.map(({ amount }) => amount)].some((each) => isEqual(each, line.amount));
    })?.account;
}
