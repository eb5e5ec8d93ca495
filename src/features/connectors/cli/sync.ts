import { type Command, InvalidArgumentError } from 'commander';
import { printTable, withBooks } from '../../../adapters/cli/common.js';
import type { Books } from '../../../app/books.js';
import { UserError } from '../../../core/errors.js';
import type { Recipe } from '../syncs/recipe.js';
import type { SyncReport } from '../syncs/run.js';
import { toInput, toMinutes } from './polling.js';

const DEFAULT_MINUTES = 60;

interface Listed {
  name: string;
  paused: boolean;
  recipe: Recipe;
  ranAt: Date | null;
  report: SyncReport | null;
}

export function sync(program: Command): void {
  const group = program.command('sync').description('outside lists that are copied into tables, and kept up to date');

  group
    .command('add <name> <connector> <operation>')
    .description('add or replace one, and run it')
    .requiredOption('--table <key>', 'the table to fill')
    .requiredOption('--map <column=path...>', 'where in an item each value is; end with /100 for cents', toPairs)
    .option('--key <path>', "where an item's id is", 'id')
    .option('--set <column=value...>', 'a value for every record', toPairs)
    .option('--match <column>', 'take over a record that has the same value there')
    .option('--input <json>', "the operation's arguments", toInput)
    .option('--items <path>', 'where the list is, if the answer has several')
    .option('--every <time>', 'such as 15m, 2h or 1d (default: 1h)', toMinutes)
    .action((name: string, connector: string, operation: string, options: { every?: number }, command: Command) =>
      withBooks(command, async (books) => {
        const { every: everyMinutes = DEFAULT_MINUTES, ...rest } = options;
        await books.operate('save_sync', { name, recipe: { ...rest, connector, operation, everyMinutes } });
        console.error(`Saved the sync ${name}.`);
        await runNow(books, name);
      }),
    );

  group
    .command('run <name>')
    .description('run one now')
    .action((name: string, _options: object, command: Command) => withBooks(command, (books) => runNow(books, name)));

  group
    .command('list')
    .description('list them, with what each last did')
    .option('--json', 'as JSON')
    .action(({ json }: { json?: boolean }, command: Command) =>
      withBooks(command, async (books) => {
        const list = await listed(books);
        if (json) return console.log(JSON.stringify(list, null, 2));
        printTable(
          ['NAME', 'FROM', 'TABLE', 'EVERY', 'LAST RUN', 'RESULT'],
          list.map(({ name, recipe, ranAt, report, paused }) => [
            name,
            `${recipe.connector} ${recipe.operation}`,
            recipe.table,
            `${recipe.everyMinutes}m`,
            ranAt?.toISOString().replace(/\.\d+/, ''),
            paused ? 'paused' : report && summarise(report),
          ]),
        );
      }),
    );

  group
    .command('remove <name>')
    .description('end one; its records stay')
    .action((name: string, _options: object, command: Command) =>
      withBooks(command, async (books) => {
        await books.operate('remove_sync', { name });
        console.log(`Removed the sync ${name}. Its records stay.`);
      }),
    );
}

function toPairs(typed: string, earlier: Record<string, string> = {}): Record<string, string> {
  const [, column, value] = /^(\w+)=(.+)$/.exec(typed) ?? [];
  if (!column || !value) throw new InvalidArgumentError('Write it as name=Name.');
  return { ...earlier, [column]: value };
}

async function listed(books: Books): Promise<Listed[]> {
  return (await books.operate('list_syncs', {})).data as Listed[];
}

async function runNow(books: Books, name: string): Promise<void> {
  const found = (await listed(books)).find((each) => each.name === name);
  if (!found) throw new UserError(`There is no sync "${name}".`);
  const { runSync } = await import('../syncs/run.js');
  const report = await runSync(books, name, found.recipe);
  // These quote an outside system, which must not reach the terminal as control codes.
  const printable = (text: string): string => text.replace(/\p{Cc}/gu, ' ');
  for (const problem of report.problems) console.error(printable(problem));
  if (report.failure) throw new UserError(printable(summarise(report)));
  console.log(printable(summarise(report)));
  if (report.skipped > 0) process.exitCode = 1;
}

function summarise({ added, updated, unchanged, skipped, cut, failure }: SyncReport): string {
  if (failure) return `Failed: ${failure}`;
  const counts = `${added} added, ${updated} updated, ${unchanged} unchanged, ${skipped} skipped.`;
  return cut ? `${counts} The list is not complete: ${cut}` : counts;
}
