import { Argument, type Command, InvalidArgumentError } from 'commander';
import { withBooks } from '../../adapters/cli/common.js';
import type { FeatureCommands } from '../../adapters/cli/program.js';

export default { 'People and books:': [review] } satisfies FeatureCommands;

interface Listed {
  items: { id?: number; table?: string; ids?: number[]; question: string }[];
}

export function review(program: Command): void {
  const command = program.command('review').description('check what bank statements have left open');
  command
    .command('list', { isDefault: true })
    .description('list it, and say whether each account agrees with the bank')
    .option('--json', 'print the result as JSON')
    .action(({ json }: { json?: boolean }, self: Command) =>
      withBooks(self, async (books) => {
        const { data, text } = await books.operate('list_review', {});
        const items = (data as Listed).items.map(
          ({ id, table = 'line', ids = [id], question }) => `${table} ${ids}: ${question}`,
        );
        console.log(json ? JSON.stringify(data) : [...items, text.replaceAll('*', '')].join('\n'));
      }),
    );
  command
    .command('decide')
    .description('decide a waiting line, or marked records')
    .addArgument(new Argument('<kind>').choices(['line', 'expense', 'revenue']))
    .argument('<ids>', 'as the list gives them', readIds)
    .addArgument(new Argument('<verdict>').choices(['same', 'different', 'right']))
    .option('--category <name>', 'with right: the category to set')
    .action((table: string, ids: number[], verdict: string, { category }: { category?: string }, self: Command) =>
      withBooks(self, async (books) => {
        const calls: [string, object][] =
          table === 'line'
            ? ids.map((id) => ['decide_bank_line', { id, verdict }])
            : [['review_records', { table, ids, verdict, category }]];
        for (const call of calls) console.log((await books.operate(...call)).text.replaceAll('*', ''));
      }),
    );
}

function readIds(text: string): number[] {
  if (!/^\d{1,9}(,\d{1,9})*$/.test(text)) throw new InvalidArgumentError('Give numbers, such as 4,17.');
  return text.split(',').map(Number);
}
