import type { Command } from 'commander';
import { withBooks } from './common.js';

export function samples(program: Command): void {
  program
    .command('samples')
    .description("the simulator's sample books")
    .command('remove')
    .description('delete the sample records')
    .action((_options: object, command: Command) =>
      withBooks(command, async (books) => {
        const { removeSamples } = await import('../../dev/simulator/samples.js');
        const app = await books.appContext();
        console.log(`Removed ${await books.prisma.$transaction((tx) => removeSamples(tx, app))} sample records.`);
      }),
    );
}
