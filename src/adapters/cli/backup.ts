import { statSync } from 'node:fs';
import { constants } from 'node:os';
import type { Command } from 'commander';
import { explainOutage, settingsFor } from './common.js';

export function backup(program: Command): void {
  program
    .command('backup <file>')
    .description('write the books, their files and all else to one file; Kontor may be running')
    .action(async (file: string, _options: object, command: Command) => {
      // A signal's default would end the process without the exit handler that removes a half-written file.
      for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP'] as const)
        process.on(signal, () => process.exit(128 + constants.signals[signal]));
      const settings = await settingsFor(command);
      const { backUp } = await import('../../ops/backup/write.js');
      const { notesOnBackup } = await import('../../ops/backup/notes.js');
      const header = await backUp(settings, file).catch((error) => explainOutage(error, settings));
      console.log(`Backed up to ${file} (${Math.max(statSync(file).size / 1e6, 0.1).toFixed(1)} MB).`);
      for (const note of notesOnBackup(header, settings)) console.error(note);
    });

  program
    .command('restore <file>')
    .description('fill an empty database from a backup; Kontor must be stopped')
    .option('--replace', 'overwrite the data that the database holds')
    .option('--allow-missing-files', 'restore a daily backup although files of its folder are missing or damaged')
    .action(async (file: string, options: { replace?: boolean; allowMissingFiles?: boolean }, command: Command) => {
      const settings = await settingsFor(command);
      const { restore } = await import('../../ops/backup/restore.js');
      const { notesOnRestore } = await import('../../ops/backup/notes.js');
      const restored = await restore(settings, file, options).catch((error) => explainOutage(error, settings));
      const place = settings.DATABASE_URL ? 'the database at DATABASE_URL' : settings.DATA_DIR;
      console.log(
        `Restored the backup of ${restored.header.createdAt.slice(0, 16).replace('T', ' ')} UTC into ${place}`,
      );
      for (const note of notesOnRestore(restored, settings)) console.error(note);
    });
}
