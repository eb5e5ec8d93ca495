// The opening and closing balances that a sheet states, and whether its lines add up to them.

import { Exact } from '../../../core/i18n/numerals.js';
import type { Statement } from '../bank-formats/statement.js';
import type { Reading } from './formats.js';
import type { BankLine, Reader } from './reader.js';

export interface SheetBalances extends Pick<Statement, 'account' | 'currency' | 'opening' | 'closing'> {
  /** The first line whose balance does not follow from the lines beside it. */
  brokenAt?: number;
}

/** One for each account and currency in the sheet. The reader of either money table will do. */
export async function readBalances({ sheet }: Reading, reader: Reader): Promise<SheetBalances[]> {
  const accounts = new Map<string, (BankLine & { line: number })[]>();
  for await (const lines of sheet.lines()) {
    for (const line of lines) {
      for (const result of await reader.read(line)) {
        if ('problem' in result || !result.bank) continue;
        const key = `${result.bank.account} ${result.bank.currency}`;
        if (!accounts.has(key)) accounts.set(key, []);
        accounts.get(key)?.push({ ...result.bank, line: line.number });
      }
    }
  }
  return [...accounts.values()].flatMap((lines) => {
    const [forward, backward] = [breaks(lines), breaks(lines.toReversed())];
    const ordered = backward.length < forward.length ? lines.toReversed() : lines;
    const [first, last] = [ordered[0], ordered.at(-1)];
    if (!first || !last) return [];
    return {
      account: first.account ? { id: first.account } : undefined,
      currency: first.currency,
      opening: first.balance
        ? { amount: new Exact(first.balance).minus(first.amount).toFixed(), date: first.date }
        : undefined,
      closing: last.balance ? { amount: last.balance, date: last.date } : undefined,
      brokenAt: (ordered === lines ? forward : backward)[0],
    };
  });
}

function breaks(lines: (BankLine & { line: number })[]): number[] {
  return lines.flatMap(({ line, amount, balance }, index) => {
    const before = lines[index - 1]?.balance;
    return before && balance && !new Exact(before).plus(amount).eq(balance) ? line : [];
  });
}
