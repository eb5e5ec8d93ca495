import { type Command, Option } from 'commander';
import type { Books } from '../../app/books.js';
import { UserError } from '../../core/errors.js';
import type { Page } from '../../core/export/actions.js';
import { isObject, parseJson } from '../../core/json.js';
import { printStream, withBooks } from './common.js';

const PAGE_SIZE = 2000;

interface Options {
  format: 'json' | 'csv' | 'xlsx';
  query?: string;
}

export function exportTable(program: Command): void {
  program
    .command('export [table]')
    .description('print all records of a table, or all that a query finds')
    .addOption(new Option('--format <format>').choices(['json', 'csv', 'xlsx']).default('json'))
    .option('--query <json>', `such as '{"period":"2026","select":["sum(net_amount)"],"group_by":["category"]}'`)
    .action(async (named: string | undefined, { format, query }: Options, command: Command) => {
      const wanted = readWanted(named, query);
      if (format === 'xlsx' && process.stdout.isTTY) {
        throw new UserError('A workbook cannot be shown in a terminal. Send it to a file: > FILE.xlsx');
      }
      const { WRITERS } = await import('../../core/export/formats.js');
      await withBooks(command, (books) => printStream(WRITERS[format](pagesOf(books, wanted), wanted.table)));
    });
}

function readWanted(named: string | undefined, json: string | undefined): { table: string; query?: object } {
  const { table = named, ...query } = json === undefined ? {} : readObject(json);
  if (typeof table !== 'string') throw new UserError('Name a table. See: kontor tables list');
  if (named && table !== named) throw new UserError(`The query is about ${table}, not about ${named}.`);
  return json === undefined ? { table } : { table, query };
}

function readObject(json: string): Record<string, unknown> {
  const value = parseJson(json);
  if (isObject(value)) return value;
  throw new UserError(`--query takes a JSON object, such as '{"period":"last_month"}'.`);
}

async function* pagesOf(books: Books, wanted: object): AsyncGenerator<Page> {
  let after: string | null = null;
  do {
    const page = (await books.operate('read_records', { ...wanted, after, limit: PAGE_SIZE })).data as Page;
    yield page;
    after = page.next;
  } while (after !== null);
}
