import { pipeline } from 'node:stream/promises';
import { type Command, Option } from 'commander';
import type { Page } from '../actions/export.js';
import type { Books } from '../app/books.js';
import type { Value } from '../books/table.js';
import { withBooks } from './setup.js';

const PAGE_SIZE = 2000;

export function exportTable(program: Command): void {
  program
    .command('export <table>')
    .description('print all records of a table')
    .addOption(new Option('--format <format>').choices(['json', 'csv']).default('json'))
    .action((table: string, { format }: { format: string }, command: Command) =>
      withBooks(command, (books) =>
        pipeline(pagesOf(books, table), format === 'csv' ? toCsv : toJson, process.stdout, { end: false }),
      ),
    );
}

async function* pagesOf(books: Books, table: string): AsyncGenerator<Page> {
  let after: string | null = null;
  do {
    const page = (await books.operate('read_records', { table, after, limit: PAGE_SIZE })).data as Page;
    yield page;
    after = page.next;
  } while (after !== null);
}

async function* toJson(pages: AsyncIterable<Page>): AsyncGenerator<string> {
  let opening = '[';
  for await (const { rows } of pages) {
    if (rows.length === 0) continue;
    yield `${opening}\n${rows.map((row) => JSON.stringify(row)).join(',\n')}`;
    opening = ',';
  }
  yield opening === '[' ? '[]\n' : '\n]\n';
}

async function* toCsv(pages: AsyncIterable<Page>): AsyncGenerator<string> {
  let isFirst = true;
  for await (const { columns, rows } of pages) {
    const lines = [...(isFirst ? [columns] : []), ...rows.map((row) => columns.map((key) => row[key] ?? null))];
    yield lines.map((cells) => `${cells.map(toCell).join(',')}\r\n`).join('');
    isFirst = false;
  }
}

/** A spreadsheet would run text that starts like a formula. */
function toCell(value: Value): string {
  const plain = String(value ?? '');
  const text = /^[=+\-@\t\r]/.test(plain) && !/^[+-]\d+(\.\d+)?$/.test(plain) ? `'${plain}` : plain;
  return /[",\r\n]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
}
