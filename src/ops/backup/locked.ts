// A backup holds secrets as they are stored, and never their key.
import { type Secrets, WrongKey } from '../../core/db/secrets.js';
import type { StoredRow, StoredTable } from './file.js';

/** What `seal` gives, as a whole value or as a string in JSON. */
const SEALED = /(?<=^|")v1\.[\w-]{38,}(?="|$)/g;

/** The tables that hold a secret which `secrets` cannot open. */
export async function findLocked(rows: AsyncIterable<[StoredTable, StoredRow]>, secrets: Secrets): Promise<string[]> {
  const locked = new Set<string>();
  for await (const [{ schema, name }, row] of rows) {
    const sealed =
      schema === 'public' ? row.flatMap((value) => (value?.includes('v1.') && value.match(SEALED)) || []) : [];
    try {
      for (const each of sealed) secrets.open(each);
    } catch (error) {
      if (!(error instanceof WrongKey)) throw error;
      locked.add(name);
    }
  }
  return [...locked];
}
