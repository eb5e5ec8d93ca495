// The embedded database has no one else to back it up.
import { mkdir, readdir, rm, stat } from 'node:fs/promises';
import { join } from 'node:path';
import type { Settings } from '../../app/settings.js';
import type { Tx } from '../../core/db/database.js';
import { UserError } from '../../core/errors.js';
import { DRAFT_ENDING, NoRoom } from './disk.js';
import { readHeader, readRows } from './file.js';
import { findLostFiles, pruneFiles } from './file-store.js';
import { backUp } from './write.js';

const DAILY = /^daily-\d{4}-\d\d-\d\d\.backup$/;
const DAY_MS = 86_400_000;
/** A backup that is under way writes to its draft far more often. */
const ABANDONED_MS = 600_000;

function backupFolder({ DATA_DIR }: Pick<Settings, 'DATA_DIR'>): string {
  return join(DATA_DIR, 'backups');
}

/** The paths of the daily backups, the newest first. */
export async function dailyBackups(settings: Pick<Settings, 'DATA_DIR'>): Promise<string[]> {
  const folder = backupFolder(settings);
  const names = await readdir(folder).catch(() => []);
  return names
    .filter((name) => DAILY.test(name))
    .sort()
    .reverse()
    .map((name) => join(folder, name));
}

/** Makes today's backup unless it is there, and returns its path if it did. Old ones go after that, or for room. */
export async function backUpDaily(settings: Settings, db: Tx, signal?: AbortSignal): Promise<string | undefined> {
  const folder = backupFolder(settings);
  const path = join(folder, `daily-${new Date().toISOString().slice(0, 10)}.backup`);
  if ((await dailyBackups(settings)).includes(path)) return undefined;
  // A database that has just taken the place of a broken one must not push out the backups of that one.
  if ((await madeAt(db)) > Date.now() - DAY_MS) return undefined;

  await mkdir(folder, { recursive: true, mode: 0o700 });
  await removeDrafts(folder);
  try {
    await backUpMakingRoom(settings, path, signal);
    const others = (await dailyBackups(settings)).filter((each) => each !== path);
    for (const old of others.slice(settings.DAILY_BACKUPS - 1)) await rm(old, { force: true });
  } finally {
    await pruneFiles(path);
  }
  return path;
}

/** While room is short, gives up one backup after another, the oldest first. The newest good one always stays. */
async function backUpMakingRoom(settings: Settings, path: string, signal?: AbortSignal): Promise<void> {
  let expendable: string[] | undefined;
  for (;;) {
    try {
      await backUp(settings, path, signal, { isDaily: true });
      return;
    } catch (error) {
      if (!(error instanceof NoRoom)) throw error;
      expendable ??= await allButNewestGood(await dailyBackups(settings));
      const oldest = expendable.pop();
      if (!oldest) throw error;
      await rm(oldest, { force: true });
      await pruneFiles(path);
    }
  }
}

/** None where none is good, since a damaged backup may still be the best there is. */
async function allButNewestGood(paths: string[]): Promise<string[]> {
  for (const path of paths) if (await isGood(path)) return paths.filter((each) => each !== path);
  return [];
}

async function isGood(path: string): Promise<boolean> {
  try {
    const header = await readHeader(path);
    for await (const _row of readRows(path, header));
    return (await findLostFiles(path, header)).length === 0;
  } catch (error) {
    if (error instanceof UserError) return false;
    throw error;
  }
}

/** The time of the latest daily backup, or of the database's making, once a day has been missed since. */
export async function unsavedSince(settings: Settings, db: Tx): Promise<Date | undefined> {
  if (settings.DAILY_BACKUPS === 0) return undefined;
  const [latest] = await dailyBackups(settings);
  const since = Math.max(await madeAt(db), latest ? (await stat(latest)).mtimeMs : 0);
  return since < Date.now() - 2 * DAY_MS ? new Date(since) : undefined;
}

async function madeAt(db: Tx): Promise<number> {
  const [{ at }] = await db.$queryRaw<[{ at: Date }]>`SELECT min(started_at) AS at FROM _prisma_migrations`;
  return at.getTime();
}

/** A process that was killed in the middle of a backup leaves one. */
async function removeDrafts(folder: string): Promise<void> {
  for (const name of (await readdir(folder)).filter((each) => each.endsWith(DRAFT_ENDING))) {
    const path = join(folder, name);
    if ((await stat(path)).mtimeMs < Date.now() - ABANDONED_MS) await rm(path, { force: true });
  }
}
