// The journal as a table, with a row for each posting.
import { WRITERS } from '../../../core/export/formats.js';
import type { Format } from '../../../core/export/xlsx-cells.js';
import { Exact } from '../../../core/i18n/numerals.js';
import { type Entry, postingsOf } from '../journal/entries.js';
import type { Journal } from '../journal/journal.js';
import { fixed } from '../reports/common.js';

export const COLUMNS = {
  date: 'date',
  entry: 'text',
  number: 'text',
  party: 'text',
  description: 'text',
  account: 'text',
  account_number: 'text',
  debit: 'money',
  credit: 'money',
  currency: 'text',
  tax_rate: 'percent',
} satisfies Record<string, Format>;

export function rowsOf(entries: Entry[]): Record<keyof typeof COLUMNS, string | null>[] {
  return entries.flatMap(({ date, source, number, party, text, bookings }) =>
    postingsOf(bookings).map(({ account, amount, currency, rate }) => {
      const [size, isDebit] = [fixed(new Exact(amount).abs(), currency), Number(amount) > 0];
      return {
        ...{ date, entry: source, number, party, description: text },
        ...{ account: account.name, account_number: account.number },
        ...{ debit: isDebit ? size : null, credit: isDebit ? null : size, currency, tax_rate: rate },
      };
    }),
  );
}

export async function* toCsv({ pages }: Journal): AsyncGenerator<Uint8Array> {
  async function* tables() {
    const [columns, formats] = [Object.keys(COLUMNS), Object.values(COLUMNS)];
    for await (const entries of pages) yield { columns, formats, rows: rowsOf(entries) };
  }
  for await (const text of WRITERS.csv(tables())) yield Buffer.from(text);
}
