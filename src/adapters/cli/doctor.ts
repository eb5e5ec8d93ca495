import { existsSync } from 'node:fs';
import type { Command } from 'commander';
import { UserError } from '../../core/errors.js';
import { loadAssistant, settingsFor, tellIfCreated } from './common.js';

export function doctor(program: Command): void {
  program
    .command('doctor')
    .description('check the database, the model and the set-up at Meta, and name the fix for what is wrong')
    .option('--fix', 'subscribe the app to its webhooks, and submit the notification template')
    .action(async ({ fix = false }: { fix?: boolean }, command: Command) => {
      const settings = await settingsFor(command);
      const [{ examine }, { show }, { updateEnvFile }, { openBooks }, assistant] = await Promise.all([
        import('../../ops/doctor/doctor.js'),
        import('../../ops/doctor/finding.js'),
        import('../../ops/setup/env-file.js'),
        import('../../app/books.js'),
        loadAssistant(),
      ]);
      const counts = { ok: 0, warning: 0, failure: 0, skipped: 0 };
      await examine({
        settings,
        assistant,
        fix,
        async openBooks() {
          const books = await openBooks(settings, assistant);
          tellIfCreated(books, settings);
          return books;
        },
        save(name, value) {
          if (!existsSync('.env')) return `Now set ${name}=${value}, and restart Kontor.`;
          updateEnvFile('.env', { [name]: value });
          return `Wrote ${name} to .env, which counts from Kontor's next start.`;
        },
        report(name, finding) {
          counts[finding.level]++;
          show(console.log, name, finding);
        },
      });
      if (counts.failure > 0) throw new UserError(`\nFailed: ${counts.failure}. Begin with the first.`);
      console.log(counts.warning > 0 ? `\nNothing failed. Warnings: ${counts.warning}.` : '\nAll is well.');
    });
}
