// What a bank's file says, whatever its format. It is plain JSON: amounts are decimals in strings, with a point and
// the bank's own digits, and days are YYYY-MM-DD as the bank wrote them, in no time zone.

/** One account over one period. */
export interface Statement {
  account?: {
    /** An IBAN or the bank's own number. */
    id?: string;
    kind?: 'bank' | 'card';
  };
  currency: string;
  /** The balance before the first line. Banks date it on the day before the period, or on the period's first day. */
  opening?: Balance;
  /** As the bank states it, so the lines need not add up to it. OFX may date it well after the last line. */
  closing?: Balance;
  /** In the file's order. */
  lines: StatementLine[];
  /** How many lines were left out because the bank has not booked them. */
  pending?: number;
}

export interface Balance {
  /** Negative where the account is overdrawn, or the card is owed. */
  amount: string;
  date: string;
}

export interface StatementLine {
  /** The day of booking. */
  date: string;
  /** Money in is positive. */
  amount: string;
  /** The payer of money in, or the payee of money out. */
  party?: string;
  partyAccount?: string;
  /** The purpose or reference, without tags such as SVWZ+. */
  text?: string;
  /** The bank's own id of the line. Banks reuse ids across accounts and files, so it proves nothing alone. */
  bankId?: string;
  /** The bank's code or wording for the kind of line. */
  code?: string;
  /** The balance after this line. */
  balance?: string;
  /** The payments of a batch, where they add up to it. The batch stays one line, as it is in every other format. */
  parts?: StatementLine[];
}

/** An IBAN ends in the bank's own number of the account, and files give either, or the bank's code before a slash. */
export function isSameAccountNumber(one?: string | null, other?: string | null): boolean {
  const [short = '', long = ''] = [one, other]
    .map((number) => (number ?? '').toUpperCase().replace(/^.*\/0*|[^A-Z\d]/g, ''))
    .sort((a, b) => a.length - b.length);
  return short !== '' && (short === long || (short.length >= 6 && long.endsWith(short)));
}
