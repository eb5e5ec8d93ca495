// A DATEV Buchungsstapel. Each row is a gross amount between two accounts. DATEV works the tax out from the account or
// from a key, and decides by the client's own setting when it falls due.
import type { Decimal } from 'decimal.js';
import iconv from 'iconv-lite';
import { Exact } from '../../../core/i18n/numerals.js';
import { WESTERN } from '../../../core/text.js';
import type { Account } from '../journal/chart.js';
import type { Booking, Entry } from '../journal/entries.js';
import type { Journal, JournalHead } from '../journal/journal.js';
import { DATEV_COLUMNS } from './datev-columns.js';

const HEADER_FIELDS = 31;
const MAX_TEXT = 60;
const MAX_NUMBER = 36;
/** The lowest that DATEV takes. The adviser picks the client when importing. */
const STAND_INS = { adviser: 1001, client: 1 };

const TAX_KEYS: Record<string, Record<string, string>> = {
  revenue: { '0.19': '3', '0.07': '2' },
  expense: { '0.19': '9', '0.07': '8' },
};
/** Keeps an automatic account from working out tax. */
const NO_AUTOMATIC = '40';

/** The accounts that work out tax by themselves, by the tax key that they stand for. They refuse to be given one. */
const AUTOMATIC: Record<JournalHead['chart'], Record<string, RegExp>> = {
  SKR03: { 3: /^(840\d|1718)$/, 2: /^(830\d|1711)$/, 9: /^(340\d|1518)$/, 8: /^(330\d|1511)$/ },
  SKR04: { 3: /^(440\d|3272)$/, 2: /^(430\d|3260)$/, 9: /^(540\d|1186)$/, 8: /^(530\d|1181)$/ },
};

/** These only sum up the accounts of customers and suppliers, so rows go to the first of those. */
const PERSONAL: Record<JournalHead['chart'], Record<string, string>> = {
  SKR03: { 1400: '10000', 1600: '70000' },
  SKR04: { 1200: '10000', 3300: '70000' },
};

interface Row {
  amount: Decimal;
  account: Account;
  key?: string;
}

export async function* toDatev({ head, pages }: Journal): AsyncGenerator<Uint8Array> {
  const encode = (lines: string[]): Uint8Array => iconv.encode(lines.map((line) => `${line}\r\n`).join(''), WESTERN);
  yield encode([header(head), DATEV_COLUMNS.join(';')]);
  for await (const entries of pages) {
    yield encode(entries.flatMap((entry) => entry.bookings.flatMap((booking) => linesOf(head, entry, booking))));
  }
}

function header({ first, last, chart, currency, createdAt, datevAdviser, datevClient }: JournalHead): string {
  const digits = (text: string): string => text.replace(/\D/g, '');
  return fields(HEADER_FIELDS, {
    1: quote('EXTF'),
    2: 700,
    3: 21,
    4: quote('Buchungsstapel'),
    5: 13,
    6: digits(createdAt),
    9: quote('Kontor'),
    11: datevAdviser ?? STAND_INS.adviser,
    12: datevClient ?? STAND_INS.client,
    13: `${first.slice(0, 4)}0101`,
    14: 4,
    15: digits(first),
    16: digits(last),
    17: quote('Kontor'),
    19: 1,
    20: 0,
    // Left empty, this and a row's column 114 would lock the batch against the adviser's corrections.
    21: 0,
    22: quote(currency),
    27: quote(chart.slice(-2)),
  });
}

function linesOf(head: JournalHead, entry: Entry, booking: Booking): string[] {
  const { counter, currency } = booking;
  if (counter.key.endsWith('_not_due')) return [];
  const numberOf = ({ number }: Account): string => PERSONAL[head.chart][number] ?? number;
  const exchange =
    currency !== head.currency && entry.exchange?.currency === head.currency ? entry.exchange : undefined;
  const words = [entry.party, entry.text].filter(Boolean).join(': ');
  return rowsOf(head, booking)
    .filter(({ amount, account }) => !amount.toDecimalPlaces(2).isZero() && account.number !== counter.number)
    .map(({ amount, account, key }) =>
      fields(DATEV_COLUMNS.length, {
        1: figure(amount),
        // The key belongs to the contra account, so that is the one with the tax. S and H are about the other.
        2: quote(amount.isNegative() ? 'S' : 'H'),
        3: quote(currency),
        ...(exchange && { 5: figure(amount.times(exchange.rate)), 6: quote(exchange.currency) }),
        7: numberOf(counter),
        8: numberOf(account),
        9: key && quote(key),
        10: entry.date.slice(8) + entry.date.slice(5, 7),
        11: quote(
          (entry.number ?? entry.source)
            .replace(/[^A-Za-z\d$&%*+/-]+/g, '-')
            .replace(/^[+-]+/, '')
            .slice(0, MAX_NUMBER),
        ),
        14: quote(asText(words)),
        114: 0,
      }),
    );
}

/** Tax at a rate that has no key, or that is not the account's own, gets a row for itself. */
function rowsOf({ chart }: JournalHead, { account, gross, tax }: Booking): Row[] {
  const automatic = Object.entries(AUTOMATIC[chart]).find(([, numbers]) => numbers.test(account.number))?.[0];
  const key = tax && TAX_KEYS[tax.side]?.[tax.rate ?? ''];
  if (key && (automatic ?? key) === key)
    return [{ amount: new Exact(gross), account, key: automatic ? undefined : key }];
  return [
    { amount: Exact.sub(gross, tax?.amount ?? 0), account, key: automatic && NO_AUTOMATIC },
    ...(tax ? [{ amount: new Exact(tax.amount), account: tax.due }] : []),
  ];
}

/** By position, from 1. */
function fields(count: number, values: Record<number, string | number | undefined>): string {
  return Array.from({ length: count }, (_, index) => values[index + 1] ?? '').join(';');
}

function figure(amount: Decimal): string {
  return amount.abs().toFixed(2).replace('.', ',');
}

/** One line. People open these files in a spreadsheet too, which would run text that starts like a formula. */
function asText(text: string): string {
  const line = text
    .normalize('NFC')
    .replace(/[\p{Cc}\s]+/gu, ' ')
    .trim();
  return (/^[=+\-@]/.test(line) ? `'${line}` : line).slice(0, MAX_TEXT);
}

function quote(text: string): string {
  return `"${text.replaceAll('"', '""')}"`;
}
