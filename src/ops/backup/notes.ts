// What the operator has to know after a backup or a restore.
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { KEY_FILE } from '../../core/db/secrets.js';
import type { Header } from './file.js';
import type { Restored } from './restore.js';
import type { Place } from './session.js';

const MAX_NAMED = 10;

export function notesOnBackup({ leftOut }: Header, { DATA_DIR }: Place): string[] {
  const keyFile = join(DATA_DIR, KEY_FILE);
  return [
    leftOut.length > 0 && `Left out, because they are not Kontor's own: ${some(leftOut)}.`,
    existsSync(keyFile) && `The key to the stored secrets is not in a backup. Keep a copy of ${keyFile} elsewhere.`,
  ].flatMap((note) => note || []);
}

/** A backup of a stopped Kontor gets the same warnings, since that Kontor may have been started again. */
export function notesOnRestore(restored: Restored, { DATABASE_URL, DATA_DIR }: Place): string[] {
  const { setAside, resumed, lostInvoices, locked, missing, lostFiles } = restored;
  return [
    locked.length > 0 &&
      `The secrets in ${some(locked)} need the key of the Kontor that made this backup. Set SECRETS_KEY as it was set there. ` +
        `If its data folder has a file ${KEY_FILE}, ` +
        (DATABASE_URL ? 'the line in that file is the key.' : `copy that to ${join(DATA_DIR, KEY_FILE)}`),
    missing.length > 0 &&
      `These attached tables are in no backup, and not in this database: ${some(missing)}. Bring them over with pg_dump.`,
    lostFiles.length > 0 && `Files that are empty now, because they were missing or damaged: ${lostFiles.length}.`,
    setAside.replies > 0 &&
      `Replies held back, because they may have been sent since: ${setAside.replies}. \`kontor retry\` sends them.`,
    setAside.proposals > 0 &&
      `Proposals that have lapsed, because they may have been approved since: ${setAside.proposals}.`,
    resumed > 0 &&
      `Waiting messages and reminders that go on: ${resumed}. Any that were dealt with after this backup come twice.`,
    'Users and keys that were removed after this backup are back, and so are erased conversations.',
    invoiceNote(lostInvoices),
  ].flatMap((note) => note || []);
}

function invoiceNote(lost: string[] | undefined): string | false {
  const advice = 'enter them again first, in order, or their numbers will be used twice.';
  if (!lost) return `If invoices were issued after this backup, ${advice}`;
  return lost.length > 0 && `Invoices were issued after this backup (${some(lost)}): ${advice}`;
}

function some(names: string[]): string {
  const more = names.length > MAX_NAMED ? ` and ${names.length - MAX_NAMED} more` : '';
  return names.slice(0, MAX_NAMED).join(', ') + more;
}
