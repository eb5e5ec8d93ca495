import { Console } from 'node:console';
import type { Command } from 'commander';
import type { Settings } from '../../app/settings.js';
import { hasEmbedded } from '../../core/db/embedded/hold.js';
import { UserError } from '../../core/errors.js';
import { explainOutage, loadAssistant, settingsFor, withBooks } from './common.js';

export function mcp(program: Command): void {
  program
    .command('mcp')
    .description('serve the books to a desktop MCP client, over standard input and output')
    .option('--key <name>', 'act with this API key\'s rights (default: an admin key named "mcp", made at first use)')
    .action(async ({ key }: { key?: string }, command: Command) => {
      // Standard output is the protocol's alone, whatever an assistant's own code prints.
      globalThis.console = new Console(process.stderr);
      await requireDatabase(await settingsFor(command));
      await withBooks(command, async (books, { LOG_LEVEL }) => {
        const [{ serveStdio }, { createLog }, { FEATURES }] = await Promise.all([
          import('../mcp/stdio.js'),
          import('../../app/log.js'),
          import('../../app/kontor.js'),
        ]);
        await serveStdio(
          { books, assistant: await loadAssistant(), features: FEATURES, log: createLog(LOG_LEVEL) },
          key,
        );
      });
    });
}

/** A client starts this in a folder of its own choosing, where new, empty books would pass for the real ones. */
async function requireDatabase(settings: Settings): Promise<void> {
  const { DATABASE_URL: url, DATA_DIR: folder } = settings;
  if (!url) {
    if (hasEmbedded(folder)) return;
    throw new UserError(
      `There is no database in ${folder}, and \`kontor mcp\` makes none. Give the full path of Kontor's data folder with --data-dir, or set DATABASE_URL. To begin new books, run \`kontor start\` first.`,
    );
  }
  const [{ default: pg }, { serverConnection }] = await Promise.all([import('pg'), import('../../core/db/server.js')]);
  const pool = new pg.Pool({ ...serverConnection(url), connectionTimeoutMillis: settings.QUERY_TIMEOUT_MS });
  pool.on('error', () => {});
  const { rows } = await pool
    .query("SELECT to_regclass('public.catalog') IS NOT NULL AS found")
    .catch((error) => explainOutage(error, settings))
    .finally(() => pool.end());
  if (!rows[0].found)
    throw new UserError(
      'The database at DATABASE_URL holds no books, and `kontor mcp` makes none. Run `kontor start` first.',
    );
}
