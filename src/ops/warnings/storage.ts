// Whether DATA_DIR will keep what Kontor writes there: its disk may fill up, or go with the container.
import { existsSync } from 'node:fs';
import { stat, statfs } from 'node:fs/promises';
import { dirname } from 'node:path';
import { DateTime } from 'luxon';
import type { Settings } from '../../app/settings.js';
import { diskSpace, MB } from '../../core/db/disk.js';
import { formatNumber } from '../../core/i18n/format.js';
import { say } from '../../core/i18n/translate.js';
import { TEXTS } from '../texts.js';
import type { Concern } from './concerns.js';

/** Too little for a photo. */
const FULL_BYTES = 5 * MB;
/** A warning is due at a tenth of the disk, within these bounds. */
const LOW_BYTES = { least: 150 * MB, most: 1000 * MB };
/** Set by Heroku, Railway, Render, Fly.io and Cloud Run. */
const PLATFORM_VARIABLES = ['DYNO', 'RAILWAY_ENVIRONMENT_ID', 'RENDER', 'FLY_APP_NAME', 'K_SERVICE'];
const CONTAINER_VARIABLES = ['container', 'KUBERNETES_SERVICE_HOST'];
const CONTAINER_FILES = ['/.dockerenv', '/run/.containerenv'];
/** Linux's number for a file system that lives in memory. */
const TMPFS = 0x01021994;

export async function storageConcerns(settings: Settings, locale = 'en'): Promise<Concern[]> {
  return [...(await volume(settings, locale)), ...(await room(settings, locale))];
}

async function volume({ DATABASE_URL, SECRETS_KEY, DATA_DIR: folder }: Settings, locale: string): Promise<Concern[]> {
  if ((DATABASE_URL && SECRETS_KEY) || !(await isLostAtDeploy(folder))) return [];
  const [level, problem, fix] = DATABASE_URL
    ? (['warning', TEXTS.storage.keyOnNoVolume, TEXTS.storage.setKey] as const)
    : (['failure', TEXTS.storage.booksOnNoVolume, TEXTS.storage.mountVolume] as const);
  const words = { problem: say(locale, problem, { folder }), fix: say(locale, fix, { folder }) };
  return [{ topic: 'storage', key: `volume:${level}`, level, ...words }];
}

/** Postgres does not tell how much room a server has. */
async function room({ DATABASE_URL, DATA_DIR: folder }: Settings, locale: string): Promise<Concern[]> {
  if (DATABASE_URL) return [];
  const { free, total } = await diskSpace(nearestExisting(folder));
  if (free >= Math.min(Math.max(total / 10, LOW_BYTES.least), LOW_BYTES.most)) return [];
  const level = free < FULL_BYTES ? 'failure' : 'warning';
  const values = { folder, free: formatNumber(Math.floor(free / MB), locale) };
  return [
    {
      topic: 'storage',
      // Nothing records when the disk was last roomy, so this one is new each week.
      key: `disk:${level}:${DateTime.utc().startOf('week').toISODate()}`,
      level,
      problem: say(locale, level === 'failure' ? TEXTS.storage.diskFull : TEXTS.storage.diskLow, values),
      fix: say(locale, TEXTS.storage.makeRoom),
    },
  ];
}

/** A volume is another device than the one that a deploy replaces. */
async function isLostAtDeploy(folder: string): Promise<boolean> {
  const replaced = replacedAtDeploy();
  if (!replaced) return false;
  const path = nearestExisting(folder);
  return (await stat(path)).dev === (await stat(replaced)).dev || (await statfs(path)).type === TMPFS;
}

/** On a platform that is Kontor's own code, and in a container its root. A container to develop in does not count. */
function replacedAtDeploy(): URL | string | undefined {
  const isSet = (name: string): boolean => Boolean(process.env[name]);
  if (PLATFORM_VARIABLES.some(isSet)) return new URL('.', import.meta.url);
  const isContainer = CONTAINER_VARIABLES.some(isSet) || CONTAINER_FILES.some(existsSync);
  return isContainer && process.env.NODE_ENV === 'production' ? '/' : undefined;
}

function nearestExisting(path: string): string {
  return existsSync(path) || dirname(path) === path ? path : nearestExisting(dirname(path));
}
