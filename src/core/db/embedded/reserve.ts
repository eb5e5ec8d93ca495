// Postgres has to write in order to start. A file of zeros keeps that much room, so that on a full disk the books can
// still be read and backed up.
import { appendFile, rm, stat } from 'node:fs/promises';
import { diskSpace, MB } from '../disk.js';

const RESERVE_FILE = 'reserve';
/** Two segments of Postgres's log, and its small files. */
const RESERVE_BYTES = 36 * MB;
/** Left to the running database. */
const SLACK_BYTES = 2 * MB;

export async function freeReserveIfShort(): Promise<void> {
  if ((await diskSpace('.')).free < RESERVE_BYTES) await rm(RESERVE_FILE, { force: true });
}

/** Takes back as much as fits, so that what a start did not need is there for the next one. */
export async function fillReserve(): Promise<void> {
  const held = (await stat(RESERVE_FILE).catch(() => undefined))?.size ?? 0;
  const more = Math.min(RESERVE_BYTES - held, (await diskSpace('.')).free - SLACK_BYTES);
  if (more > 0) await appendFile(RESERVE_FILE, Buffer.alloc(more));
}
