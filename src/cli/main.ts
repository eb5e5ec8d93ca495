// The program `kontor`. Each command lives in a file of its own, and loads what it needs only when it runs.
import { readFileSync } from 'node:fs';
import { Command } from 'commander';
import { chat } from './chat.js';
import { exportTable } from './export.js';
import { importFile } from './import.js';
import { retry } from './retry.js';
import { samples } from './samples.js';
import { send } from './send.js';
import { start } from './start.js';
import { tables } from './tables.js';
import { users } from './users.js';

const { version, description } = JSON.parse(readFileSync(new URL('../../package.json', import.meta.url), 'utf8'));

const program = new Command('kontor')
  .description(description)
  .version(version)
  .option('--data-dir <folder>', 'where the embedded database lives (default: .kontor)')
  .configureHelp({ showGlobalOptions: true })
  .showHelpAfterError('Add --help to see how it is used.');

for (const define of [start, chat, users, tables, exportTable, importFile, send, retry, samples]) define(program);

// A reader such as `head` may go away before all has been written.
process.stdout.on('error', (error: NodeJS.ErrnoException) => process.exit(error.code === 'EPIPE' ? 0 : 1));

try {
  await program.parseAsync();
} catch (error) {
  console.error(error instanceof Error ? error.message || String((error as NodeJS.ErrnoException).code) : error);
  process.exitCode = 1;
}
