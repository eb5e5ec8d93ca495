import type { Command } from 'commander';
import { UserError } from '../../core/errors.js';
import { withBooks } from './common.js';

export function openConsole(program: Command): void {
  program
    .command('console')
    .description("print a one-time link to the admin's console")
    .option('--local', 'link to this machine, even though CONSOLE_URL is set')
    .action(({ local }: { local?: boolean }, command: Command) =>
      withBooks(command, async (books, settings) => {
        const [{ createSignIn, SIGN_IN_MINUTES, SIGN_IN_PATH }, { runningSimulator }] = await Promise.all([
          import('../../core/auth/sign-ins.js'),
          import('../../app/meta.js'),
        ]);
        const { CONSOLE_URL, CONSOLE_PORT } = settings;
        // A simulator says which port it really has, which may have been set for that start alone.
        const here = (await runningSimulator(settings)) ?? (CONSOLE_PORT > 0 && `http://127.0.0.1:${CONSOLE_PORT}`);
        const base = (!local && CONSOLE_URL) || here;
        if (!base) throw new UserError('CONSOLE_PORT is 0. Set it to the port that Kontor named when it started.');
        console.log(new URL(SIGN_IN_PATH + (await createSignIn(books.prisma, null)), base).href);
        console.error(`Open this link while Kontor is running. It works once, for ${SIGN_IN_MINUTES} minutes.`);
      }),
    );
}
