import type { Command } from 'commander';
import { withBooks } from '../../../adapters/cli/common.js';
import type { Books } from '../../../app/books.js';
import { UserError } from '../../../core/errors.js';

export function close(program: Command): void {
  program
    .command('close [period]')
    .description('lock a period, such as 2026-Q3, and all before it; without one, show what is closed')
    .option('--yes', 'close it; otherwise only list what is still open')
    .action((period: string | undefined, { yes }: { yes?: boolean }, command: Command) =>
      withBooks(command, async (books) => {
        if (period && !yes)
          throw new UserError(`${await preview(books, period)}\nNothing was changed. Add --yes to close it.`);
        if (!period && yes) throw new UserError('Name the period to close, such as 2026-Q3.');
        print(await (period ? books.operate('close_period', { period }) : books.operate('list_closings', {})));
      }),
    );
}

export function reopen(program: Command): void {
  program
    .command('reopen <period>')
    .description('unlock a closed period, and all after it')
    .action((period: string, _options: object, command: Command) =>
      withBooks(command, async (books) => print(await books.operate('reopen_period', { period }))),
    );
}

async function preview(books: Books, period: string): Promise<string> {
  const { operatorOf } = await import('../../../core/auth/users.js');
  const operator = operatorOf((await books.appContext()).business);
  // Without the operator's own approval, the proposal comes back as a refusal.
  const result = await books.perform(operator, { action: 'close_period', input: { period } });
  if (result.status === 'refused' && result.code === 'forbidden') return result.message.replaceAll('*', '');
  throw new UserError(result.status === 'refused' ? result.message : 'That period is closed already.');
}

function print({ text }: { text: string }): void {
  console.log(text.replaceAll('*', ''));
}
