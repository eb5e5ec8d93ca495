import { type Command, Option } from 'commander';
import { printStream, withBooks } from '../../../adapters/cli/common.js';
import { UserError } from '../../../core/errors.js';
import { FORMAT_NAMES, type FormatName } from '../formats/names.js';
import type { JournalHead } from './journal.js';

export function journal(program: Command): void {
  program
    .command('journal')
    .description("print a period's double-entry journal")
    .option('--period <period>', 'such as 2026-Q3, 2026 or last_month')
    .addOption(new Option('--format <format>').choices(FORMAT_NAMES).default('beancount'))
    .option('--accounts', 'list the accounts instead, with the keys by which they are mapped')
    .action(
      ({ period, format, accounts }: { period?: string; format: FormatName; accounts?: boolean }, command: Command) =>
        withBooks(command, async (books) => {
          if (accounts) return console.log((await books.operate('list_journal_accounts', { period })).text);
          if (!period) throw new UserError('Name a period, such as --period 2026-Q3.');
          const [{ journalThrough }, { journalFile, whyNot }] = await Promise.all([
            import('./actions.js'),
            import('../formats/index.js'),
          ]);
          const head = (await books.operate('open_journal', { period })).data as JournalHead;
          const reason = whyNot(format, head);
          if (reason) throw new UserError(reason);
          if (format === 'datev' && !(head.datevAdviser && head.datevClient))
            console.error(
              "The batch has stand-ins for DATEV's adviser and client numbers. See: kontor accounting --help",
            );
          await printStream(journalFile(format, journalThrough(books.operate, head)).content);
        }),
    );
}
