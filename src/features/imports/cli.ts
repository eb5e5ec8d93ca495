import { createReadStream } from 'node:fs';
import { stat } from 'node:fs/promises';
import { basename } from 'node:path';
import { setFlagsFromString } from 'node:v8';
import { type Command, InvalidArgumentError, Option } from 'commander';
import { withBooks } from '../../adapters/cli/common.js';
import type { FeatureCommands } from '../../adapters/cli/program.js';
import type { Books } from '../../app/books.js';
import type { Done } from '../../core/actions/action.js';
import { UserError } from '../../core/errors.js';
import type { Progress } from './importer.js';
import type { Options } from './options.js';
import type { Source } from './reading/source.js';

const BAR_WIDTH = 30;
/** Some lines were bad. The others have been imported. */
const PARTLY_DONE = 2;

type Flags = Omit<Options, 'create' | 'into'> & { dryRun?: boolean; create?: boolean; json?: boolean };

export default { 'People and books:': [importFile] } satisfies FeatureCommands;

export function importFile(program: Command): void {
  const choice = (flags: string, help: string, ...values: string[]): Option => new Option(flags, help).choices(values);
  program
    .command('import <table> <file>')
    .description(
      'import a CSV or XLSX file into a table, a bank statement (also OFX, camt, MT940) into expense,revenue, or an e-invoice into supplier_bill',
    )
    .option('--account <name>', "the statement's account; one that is unknown is made")
    .option('--dry-run', 'show the mapping, counts and totals, and write nothing')
    .option('--map <heading=column>', "say where a file's column goes; nothing after = leaves it out", addPairs)
    .option('--create', 'make the table from the file if there is none')
    .option('--sheet <name>', 'which sheet of a workbook')
    .option('--encoding <name>', 'such as windows-1251')
    .addOption(choice('--dates <order>', 'how to read 03/04/2026', 'dmy', 'mdy', 'ymd'))
    .addOption(choice('--decimal <mark>', 'how to read 1,234', 'point', 'comma'))
    .addOption(choice('--signs <rule>', 'what a minus means', 'minus-out', 'minus-in', 'as-is'))
    .option('--currency <code>', 'for amounts that name none')
    .addOption(choice('--transfers <rule>', 'for lines that look like own transfers or private', 'keep-out', 'count'))
    .addOption(
      choice('--matches <verdict>', 'for lines that match a record or an invoice', 'same', 'different', 'sure'),
    )
    .option('--same <lines>', 'lines that are the same as their match, such as 4,17', readLines)
    .option('--apart <lines>', 'lines that are not the same as their match, such as 4,17', readLines)
    .option('--json', 'print the result as JSON')
    .action(async (table: string, path: string, flags: Flags, command: Command) => {
      const source = await fileSource(path);
      keepMemorySmall();
      await withBooks(command, async (books) => print(await runImport(books, table, source, flags), flags));
    });
  program
    .command('undo')
    .argument('[change]', 'the number that an import printed', readChange)
    .description("take back a change by its number, or the command line's latest, such as an import")
    .action((change: number | undefined, _flags: unknown, command: Command) =>
      withBooks(command, async (books) => {
        console.log(plain((await books.operate('undo', { change_ids: change ? [change] : [] })).text));
      }),
    );
}

async function runImport(books: Books, table: string, source: Source, flags: Flags): Promise<Done> {
  const [{ createImportActions }, { completeAction, runAction }, { operatorOf }] = await Promise.all([
    import('./actions.js'),
    import('../../core/actions/runner.js'),
    import('../../core/auth/users.js'),
  ]);
  const { inspect, run } = createImportActions({ open: async () => source, progress: showProgress });
  const app = { ...(await books.appContext()), actions: [inspect, run] };
  const { dryRun, create, json, ...given } = flags;
  const existing = [...app.catalog.values()].find(
    ({ key, label, archived }) => !archived && [key, label].includes(table),
  );
  const into = existing ? [existing.key] : table.split(',');
  const options = create && !existing ? { ...given, create: table } : { ...given, into };
  const request = { action: (dryRun ? inspect : run).name, input: { file_id: 0, options }, at: Date.now() };

  const { prisma } = books;
  const begun = await prisma.$transaction((tx) => runAction(tx, app, operatorOf(app.business), request));
  const result = await completeAction(
    { app, db: prisma, transact: (work) => prisma.$transaction(work), ask: async () => undefined },
    begun,
  ).finally(clearProgress);
  if (result.status === 'done') return result;
  if (result.status === 'waiting') throw new UserError(result.reply.text);
  throw new UserError(result.code === 'not_found' ? `${result.message} --create makes a new one.` : result.message);
}

function print({ data, text, changeId }: Done, { json, dryRun }: Flags): void {
  const summary = data as { bad_lines: number };
  console.log(json ? JSON.stringify({ ...summary, change: changeId }) : plain(text));
  if (dryRun) console.error('This was a dry run. Nothing was written.');
  if (changeId) console.error(`To take it back: kontor undo ${changeId}`);
  if (summary.bad_lines === 0) return;
  console.error(`Bad lines: ${summary.bad_lines}. Mend them and import the file again: no line is added twice.`);
  process.exitCode = PARTLY_DONE;
}

/** V8 would let the heap grow to four times what is in use, and optimise Prisma's compiler, which an import hardly runs. */
function keepMemorySmall(): void {
  setFlagsFromString('--heap-growing-percent=25');
  setFlagsFromString('--wasm-tiering-budget=1000000000');
}

async function fileSource(path: string): Promise<Source> {
  const info = await stat(path).catch(() => undefined);
  if (!info?.isFile()) throw new UserError(`There is no file ${path}.`);
  return { name: basename(path), size: info.size, read: () => createReadStream(path) };
}

const showProgress: Progress = (stage, done, total) => {
  const bar = '█'.repeat(Math.min(BAR_WIDTH, Math.round((done / total) * BAR_WIDTH))).padEnd(BAR_WIDTH, '░');
  if (process.stderr.isTTY) process.stderr.write(`\r${stage.padEnd(9)} ${bar} ${done}/${total} lines\x1b[K`);
};

function clearProgress(): void {
  if (process.stderr.isTTY) process.stderr.write('\r\x1b[K');
}

/** Without WhatsApp's marks for bold. */
function plain(text: string): string {
  return text.replace(/^(✅ )?\*(.+?)\*/gm, '$2');
}

/** One pair, or several with commas between them. */
function addPairs(text: string, earlier: Record<string, string> = {}): Record<string, string> {
  const pairs = [...text.matchAll(/([^=]+)=([^,=]*)(?:,|$)/gy)];
  if (pairs.map(([whole]) => whole).join('') !== text) throw new InvalidArgumentError('Write it as "Paid to=vendor".');
  return { ...earlier, ...Object.fromEntries(pairs.map(([, from = '', to = '']) => [from.trim(), to.trim()])) };
}

function readChange(text: string): number {
  if (!/^[1-9]\d{0,8}$/.test(text)) throw new InvalidArgumentError('Give the number of a change, such as 12.');
  return Number(text);
}

function readLines(text: string): number[] {
  if (!/^\d+(,\d+)*$/.test(text)) throw new InvalidArgumentError('Give line numbers, such as 4,17.');
  return text.split(',').map(Number);
}
