import type { Command } from 'commander';
import { UserError } from '../../core/errors.js';
import { explainOutage, loadAssistant, tellIfCreated } from './common.js';

const KEPT = 'What you answered is kept. Run `kontor init` again to go on.';
const INTERRUPTED = 130;

export function init(program: Command): void {
  program
    .command('init')
    .description('set Kontor up for a real phone: asks, checks each answer and writes .env')
    .action(async (_options: object, command: Command) => {
      const [{ Answers }, { Dialogue }, { interview }, { openBooks }, assistant] = await Promise.all([
        import('../../ops/setup/answers.js'),
        import('../../ops/setup/dialogue.js'),
        import('../../ops/setup/init.js'),
        import('../../app/books.js'),
        loadAssistant(),
      ]);
      const { dataDir } = command.optsWithGlobals<{ dataDir?: string }>();
      const answers = new Answers('.env', { ...process.env, ...(dataDir && { DATA_DIR: dataDir }) });
      const settings = answers.settings();
      const books = await openBooks(settings, assistant).catch((error) => explainOutage(error, settings));
      tellIfCreated(books, settings);
      // Every answer is on disk by now, so a check that is under way need not be waited for.
      const dialogue = new Dialogue(process.stdin, process.stdout, () => {
        dialogue.close();
        console.error(`\n${KEPT}`);
        process.exit(INTERRUPTED);
      });
      try {
        await interview({ dialogue, answers, books });
        if (dataDir) console.log(`Give each command --data-dir ${dataDir} too, or set DATA_DIR in .env.`);
      } catch (error) {
        throw error instanceof UserError ? new UserError(`${error.message} ${KEPT}`) : error;
      } finally {
        dialogue.close();
        await books.close();
      }
    });
}
