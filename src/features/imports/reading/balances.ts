// The opening and closing balances that a sheet states, and whether its lines add up to them.

import type { Decimal } from 'decimal.js';
import { Exact } from '../../../core/i18n/numerals.js';
import type { Statement } from '../bank-formats/statement.js';
import { type BankLine, isFigure } from './bank-lines.js';
import type { Reading } from './formats.js';
import { magnitude, readFigure } from './numbers.js';
import type { Reader } from './reader.js';
import { CLOSING, flowNamed, OPENING } from './vocabulary.js';

export interface SheetBalances extends Pick<Statement, 'account' | 'currency' | 'opening' | 'closing'> {
  /** The first line whose balance does not follow from the lines beside it. */
  brokenAt?: number;
}

interface Stated {
  line: number;
  amount: Decimal;
}

/** One for each account and currency in the sheet. The reader of either money table will do. */
export async function readBalances(reading: Reading, reader: Reader): Promise<SheetBalances[]> {
  const { clues, fields } = reader.mapping;
  const [opening, closing] = [statedIn(reading, reader, OPENING)[0], statedIn(reading, reader, CLOSING).at(-1)];
  const isOneAccount = [clues.account, fields.get('currency')?.[0]].every((each) => !each || each.distinct?.size === 1);
  const needsAll = clues.balance || opening || closing || !isOneAccount || reader.mapping.amount?.units.size;

  const accounts = new Map<string, Account>();
  for await (const lines of needsAll ? reading.sheet.lines() : [reading.survey.sample]) {
    for (const line of lines) {
      const results = await reader.read(line);
      // Some services count a hold in the balance, and others do not.
      if (results.some((result) => 'reason' in result && result.reason === 'unbooked')) {
        if (clues.balance && line.cells[clues.balance.place]) for (const account of accounts.values()) account.excuse();
      }
      const parts = results.flatMap((result) => ('bank' in result && result.bank) || []);
      const [first] = parts;
      if (!first) continue;
      const key = `${first.account} ${first.currency}`;
      const account = accounts.get(key) ?? new Account(first, reader.signs === 'minus-in');
      accounts.set(key, account);
      account.add(
        line.number,
        parts.filter(({ currency }) => currency === first.currency),
      );
    }
  }
  return [...accounts.values()].map((account) =>
    accounts.size === 1 ? account.balances(opening, closing) : account.balances(),
  );
}

/** One way to read a running balance. If it is the right one, every line implies the same balance at the file's top. */
class Chain {
  first?: Decimal;
  last?: Decimal;
  checks = 0;
  breaks = 0;
  brokenAt?: number;
  isExcused = false;

  constructor(
    readonly isNewestFirst: boolean,
    /** -1 where the balance is what is owed. */
    readonly sign: number,
  ) {}

  add(line: number, balance: string, before: Decimal, after: Decimal): void {
    const held = new Exact(balance).times(this.sign);
    const top = this.isNewestFirst ? held.plus(before) : held.minus(after);
    if (this.last && !this.isExcused) {
      this.checks++;
      if (!top.eq(this.last) && this.breaks++ === 0) this.brokenAt = line;
    }
    this.first ??= top;
    this.last = top;
    this.isExcused = false;
  }
}

class Account {
  private total: Decimal = new Exact(0);
  private readonly days: { top: string; bottom: string; earliest: string; latest: string };
  private readonly usualSign: number;
  private readonly chains: Chain[];

  constructor(
    private readonly first: BankLine,
    isCard: boolean,
  ) {
    this.days = { top: first.date, bottom: first.date, earliest: first.date, latest: first.date };
    this.usualSign = isCard ? -1 : 1;
    this.chains = [this.usualSign, -this.usualSign].flatMap((sign) => [new Chain(false, sign), new Chain(true, sign)]);
  }

  /** `parts` are a payment and its fee, or just one. */
  add(line: number, parts: BankLine[]): void {
    const { days, total: before } = this;
    for (const { amount, date, balance } of parts) {
      this.total = this.total.plus(amount);
      days.bottom = date;
      if (date < days.earliest) days.earliest = date;
      if (date > days.latest) days.latest = date;
      if (balance) for (const chain of this.chains) chain.add(line, balance, before, this.total);
    }
  }

  excuse(): void {
    for (const chain of this.chains) chain.isExcused = true;
  }

  balances(statedOpening?: Stated, statedClosing?: Stated): SheetBalances {
    const { total, days, first, usualSign } = this;
    const isAgainstDates = ({ isNewestFirst }: Chain): number => Number(isNewestFirst !== days.top > days.bottom);
    // One line that fits could be chance, which is too little to turn an account's balance into a debt.
    const credible = this.chains.filter(({ sign, checks, breaks }) => sign === usualSign || checks - breaks > 1);
    const [chain] = credible.sort((a, b) => a.breaks - b.breaks || isAgainstDates(a) - isAgainstDates(b)) as [Chain];
    const rise = statedOpening && statedClosing?.amount.minus(statedOpening.amount);
    const sign = [chain.sign, -chain.sign].find((each) => rise?.times(each).eq(total)) ?? chain.sign;

    const opening = statedOpening?.amount.times(sign) ?? (chain.isNewestFirst ? chain.last?.minus(total) : chain.first);
    const closing = statedClosing?.amount.times(sign) ?? (chain.isNewestFirst ? chain.first : chain.last?.plus(total));
    const addsUp = !opening || !closing || opening.plus(total).eq(closing);
    return {
      account: first.account ? { id: first.account } : undefined,
      currency: first.currency,
      opening: opening && { amount: opening.toFixed(), date: days.earliest },
      closing: closing && { amount: closing.toFixed(), date: days.latest },
      brokenAt: chain.brokenAt ?? (addsUp ? undefined : (statedClosing ?? statedOpening)?.line),
    };
  }
}

/** The rows that name a balance, above, among or below the lines. A daily balance is left to the running one. */
function statedIn({ sheet, survey }: Reading, { mapping }: Reader, label: RegExp): Stated[] {
  const { amount, clues } = mapping;
  const [mark] = [amount, clues.debit, clues.credit, clues.balance].flatMap((each) => [...(each?.marks ?? [])]);
  return [...sheet.title, ...survey.summaries].flatMap(({ number, cells }) => {
    const place = cells.findIndex((cell) => label.test(cell) && !/do dia/i.test(cell));
    const next = cells.findIndex((cell, index) => index > place && (OPENING.test(cell) || CLOSING.test(cell)));
    const at = cells.findLastIndex((cell, index) => index > place && (next < 0 || index < next) && isFigure(cell));
    const figure = place < 0 ? undefined : readFigure(cells[at] ?? '');
    const size = figure && magnitude(figure, mark);
    if (!size) return [];
    const isDebit =
      cells.length >= sheet.headings.length &&
      (at === clues.debit?.place || flowNamed(cells[clues.direction?.place ?? -1] ?? '') === 'out');
    return {
      line: number,
      amount: new Exact(size).times(figure.negative || figure.flow === 'out' || isDebit ? -1 : 1),
    };
  });
}
