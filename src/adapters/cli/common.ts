// What every command begins with.
import { resolve } from 'node:path';
import { pipeline } from 'node:stream/promises';
import type { Command } from 'commander';
import type { Books } from '../../app/books.js';
import type { Environment, Settings } from '../../app/settings.js';
import type { Assistant } from '../../core/agent/assistant.js';
import { UserError } from '../../core/errors.js';

/** What was set, without the defaults. */
export async function givenSettings(): Promise<Environment> {
  const { readEnvFile } = await import('../../app/settings.js');
  return { ...readEnvFile(), ...process.env };
}

export async function settingsFor(command: Command, overrides: Environment = {}): Promise<Settings> {
  const { readSettings } = await import('../../app/settings.js');
  const { dataDir } = command.optsWithGlobals<{ dataDir?: string }>();
  return readSettings({ ...(await givenSettings()), ...(dataDir && { DATA_DIR: dataDir }), ...overrides });
}

export async function loadAssistant(): Promise<Assistant> {
  const [{ assistantAt }, { ASSISTANT }] = await Promise.all([import('../../app/assistant.js'), givenSettings()]);
  return assistantAt(ASSISTANT?.trim() ? resolve(ASSISTANT.trim()) : undefined);
}

export async function withBooks(
  command: Command,
  work: (books: Books, settings: Settings) => Promise<void>,
): Promise<void> {
  const settings = await settingsFor(command);
  const [{ openBooks }, assistant] = await Promise.all([import('../../app/books.js'), loadAssistant()]);
  const books = await openBooks(settings, assistant).catch((error) => explainOutage(error, settings));
  tellIfCreated(books, settings);
  try {
    await work(books, settings);
  } finally {
    await books.close();
  }
}

export async function explainOutage(error: unknown, settings: Settings): Promise<never> {
  const [{ isOutage }, { adviceOn }] = await Promise.all([
    import('../../core/db/errors.js'),
    import('../../core/db/advice.js'),
  ]);
  const advice = settings.DATABASE_URL && adviceOn(error);
  if (advice) throw new UserError(`${(error as Error).message.trim()}\n${advice}`);
  if (settings.DATABASE_URL && isOutage(error))
    throw new UserError('Postgres cannot be reached. Check that it is running, and DATABASE_URL.');
  const { syscall, path, code } = error as NodeJS.ErrnoException;
  if (syscall !== 'mkdir' || !path?.startsWith(settings.DATA_DIR)) throw error;
  const uid = code === 'EACCES' && process.getuid?.();
  const owner = uid ? ` A volume must belong to the user that Kontor runs as, which is ${uid}.` : '';
  throw new UserError(`${settings.DATA_DIR} cannot hold a database (${code}). Choose another with --data-dir.${owner}`);
}

export function tellIfCreated(database: Pick<Books, 'created'> | undefined, settings: Settings): void {
  if (database?.created) console.error(`Created a database in ${settings.DATA_DIR}`);
}

export function printStream(stream: AsyncIterable<string | Uint8Array>): Promise<void> {
  // A reader such as `head` may have seen enough.
  return pipeline(stream, process.stdout, { end: false }).catch((error) =>
    error.code === 'EPIPE' ? undefined : Promise.reject(error),
  );
}

/** Rows under a heading, in aligned columns. */
export function printTable(heading: string[], rows: unknown[][]): void {
  // Names come from WhatsApp profiles too, and must not reach the terminal as control codes.
  const lines = [heading, ...rows].map((row) => row.map((cell) => String(cell ?? '').replace(/\p{Cc}/gu, ' ')));
  const widths = heading.map((_, index) => Math.max(...lines.map((line) => line[index]?.length ?? 0)));
  for (const line of lines)
    console.log(
      line
        .map((cell, index) => cell.padEnd(widths[index] ?? 0))
        .join('  ')
        .trimEnd(),
    );
}
