import type { Command } from 'commander';
import { withBooks } from './common.js';

export function retry(program: Command): void {
  program
    .command('retry')
    .description('run failed messages again, send failed replies again, and try parked work now')
    .action((_options: object, command: Command) =>
      withBooks(command, async (books) => {
        const { retryFailed } = await import('../../core/messaging/housekeeping.js');
        const { messages, replies } = await retryFailed(books.prisma);
        console.log(`Back in line: ${messages} failed messages and ${replies} failed replies.`);
      }),
    );
}
