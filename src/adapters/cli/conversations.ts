import { pipeline } from 'node:stream/promises';
import type { Command } from 'commander';
import { UserError } from '../../core/errors.js';
import type { ExportPage } from '../../core/messaging/actions/conversations.js';
import type { Erased } from '../../core/messaging/conversations.js';
import { withBooks } from './common.js';

export function conversations(program: Command): void {
  const group = program.command('conversations').description('export or erase what a person said and was told');

  group
    .command('export <user>')
    .description('print it as JSON, for a person given by phone, full name or id')
    .action((user: string, _options: object, command: Command) =>
      withBooks(command, async (books) => {
        const { exportAsJson } = await import('../../core/messaging/actions/conversations.js');
        const json = await exportAsJson((after) => books.operate('export_conversations', { user, after }));
        await pipeline(json, process.stdout, { end: false });
      }),
    );

  group
    .command('erase <user>')
    .description('erase it for good; their records in the books stay')
    .option('--yes', 'confirm that it is to be erased')
    .action((user: string, { yes }: { yes?: boolean }, command: Command) =>
      withBooks(command, async (books) => {
        const { person } = (await books.operate('export_conversations', { user, limit: 1 })).data as ExportPage;
        const who = [person.name.replace(/\p{Cc}/gu, ' '), person.phone].filter(Boolean).join(', ');
        if (!yes)
          throw new UserError(
            `This erases the conversations of ${who}, and cannot be undone. Their reminders, recurring reports, facts, and files that no record holds go too. Add --yes to do it.`,
          );
        const { erased } = (await books.operate('erase_conversations', { user })).data as { erased: Erased };
        const counts = Object.entries(erased).map(([what, count]) => `${what} ${count}`);
        console.log(`Erased the conversations of ${who}: ${counts.join(', ')}.`);
        console.error('Backups made before now still hold them, the daily ones too.');
      }),
    );
}
