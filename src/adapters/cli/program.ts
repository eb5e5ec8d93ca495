// The program `kontor`. Each command lives in a file of its own, and loads what it needs only when it runs.

import { existsSync, readFileSync } from 'node:fs';
import { extname } from 'node:path';
import { Command } from 'commander';
import { FEATURE_NAMES } from '../../app/features.js';
import { backup } from './backup.js';
import { chat } from './chat.js';
import { openConsole } from './console.js';
import { conversations } from './conversations.js';
import { doctor } from './doctor.js';
import { evaluate } from './eval.js';
import { exportTable } from './export.js';
import { init } from './init.js';
import { keys } from './keys.js';
import { mcp } from './mcp.js';
import { retry } from './retry.js';
import { samples } from './samples.js';
import { send } from './send.js';
import { start } from './start.js';
import { tables } from './tables.js';
import { tunnel } from './tunnel.js';
import { users } from './users.js';

type Heading = 'Running it:' | 'People and books:' | 'Other programs:' | 'Upkeep:';
type DefineCommand = (program: Command) => void;

/** What a feature's cli.ts exports by default, under the headings of --help. */
export type FeatureCommands = Partial<Record<Heading, DefineCommand[]>>;

// Found by name, because a feature's index.ts would load the whole feature.
const ofFeatures: FeatureCommands[] = await Promise.all(
  FEATURE_NAMES.map((name) => new URL(`../../features/${name}/cli${extname(import.meta.url)}`, import.meta.url))
    .filter((file) => existsSync(file))
    .map(async (file) => (await import(file.href)).default),
);

const added = (heading: Heading): DefineCommand[] => ofFeatures.flatMap((commands) => commands[heading] ?? []);

const GROUPS: Record<Heading, DefineCommand[]> = {
  'Running it:': [start, chat, openConsole, init, doctor, tunnel, ...added('Running it:')],
  'People and books:': [users, tables, exportTable, ...added('People and books:'), send, samples],
  'Other programs:': [...added('Other programs:'), keys, mcp],
  'Upkeep:': [retry, backup, conversations, evaluate, ...added('Upkeep:')],
};

const { version, description } = JSON.parse(readFileSync(new URL('../../../package.json', import.meta.url), 'utf8'));

export function createProgram(): Command {
  const program = new Command('kontor')
    .description(description)
    .version(version)
    .option('--data-dir <folder>', 'where the embedded database lives (default: .kontor)')
    .configureHelp({ showGlobalOptions: true })
    .showHelpAfterError('Add --help to see how it is used.');

  for (const [heading, commands] of Object.entries(GROUPS)) {
    program.commandsGroup(heading);
    for (const define of commands) define(program);
  }

  return program.helpCommand('help [command]', 'show how a command is used');
}
