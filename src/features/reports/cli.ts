import type { Command } from 'commander';
import { withBooks } from '../../adapters/cli/common.js';
import type { FeatureCommands } from '../../adapters/cli/program.js';
import { UserError } from '../../core/errors.js';

/** A feature adds a report by an action of this prefix, which takes a period and gives a list of rows. */
const PREFIX = 'report_';

export default { 'People and books:': [report] } satisfies FeatureCommands;

function report(program: Command): void {
  program
    .command('report <name>')
    .description('print a report, such as balances')
    .option('--period <period>', 'such as 2026-Q3, 2026-11 or last_month')
    .option('--json', 'as JSON, with decimals as strings')
    .action((name: string, { period, json }: { period?: string; json?: boolean }, command: Command) =>
      withBooks(command, async (books) => {
        const { actions } = await books.appContext();
        const names = actions.flatMap((each) => (each.name.startsWith(PREFIX) ? each.name.slice(PREFIX.length) : []));
        if (!names.includes(name)) throw new UserError(`There is no report "${name}". There are: ${names.join(', ')}.`);
        const { data, text } = await books.operate(PREFIX + name, { period });
        console.log(json ? JSON.stringify(data, null, 2) : text.replaceAll('*', ''));
      }),
    );
}
