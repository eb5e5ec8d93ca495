// The program `kontor`. Each command lives in a file of its own, and loads what it needs only when it runs.
import { readFileSync } from 'node:fs';
import { Command } from 'commander';
import { connectors } from '../../features/connectors/cli/connectors.js';
import { sync } from '../../features/connectors/cli/sync.js';
import { watches } from '../../features/connectors/cli/watches.js';
import { importFile } from '../../features/imports/cli.js';
import { webhooks } from '../../features/webhooks/cli.js';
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

const GROUPS = {
  'Running it:': [start, chat, openConsole, init, doctor, tunnel],
  'People and books:': [users, tables, exportTable, importFile, send, samples],
  'Other programs:': [connectors, sync, watches, keys, webhooks, mcp],
  'Upkeep:': [retry, backup, conversations, evaluate],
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
