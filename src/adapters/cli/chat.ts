import type { Command } from 'commander';
import { UserError } from '../../core/errors.js';
import { settingsFor } from './common.js';
import { launch } from './start.js';

export function chat(program: Command): void {
  program
    .command('chat')
    .description('chat with Kontor in the terminal, through the simulator')
    .option('--as <who>', 'a name or a role, such as customer (default: the admin)')
    .action(async (options: { as?: string }, command: Command) => {
      const settings = await settingsFor(command, {
        PORT: '0',
        CONSOLE_PORT: '0',
        LOG_LEVEL: process.env.LOG_LEVEL ?? 'error',
      });
      if (settings.WHATSAPP_API_TOKEN) {
        throw new UserError(
          "The simulator never mixes with real chats. Run `kontor chat` in a folder without Meta's settings.",
        );
      }
      const [{ runningSimulator }, { chatInTerminal }] = await Promise.all([
        import('../../app/meta.js'),
        import('../../dev/simulator/terminal.js'),
      ]);
      const running = await runningSimulator(settings);
      const own = running ? undefined : await launch(settings);
      try {
        await chatInTerminal({
          link: running ?? own?.simulatorLink ?? '',
          input: process.stdin,
          output: process.stdout,
          as: options.as,
        });
      } finally {
        await own?.stop();
      }
    });
}
