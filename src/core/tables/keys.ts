import { fold } from '../i18n/fold.js';
import type { Catalog } from './table.js';

/** Short enough that `<table>.<column>.u` fits Postgres's 63 bytes, and `add_<table>` a tool's name. */
const MAX_KEY_LENGTH = 28;

/** A fixed ASCII name for what has a label in any language. It is none of `taken`. */
export function makeKey(wanted: string, fallback: string, taken: Iterable<string>): string {
  const words = fold(wanted).match(/[a-z0-9]+/g) ?? [fallback];
  const stem = (/^\d/.test(words[0] ?? '') ? [fallback, ...words] : words).join('_');
  const used = new Set(taken);
  for (let copy = 1; ; copy++) {
    const suffix = copy === 1 ? '' : `_${copy}`;
    const key = stem.slice(0, MAX_KEY_LENGTH - suffix.length).replace(/_$/, '') + suffix;
    // A row is a plain object, and every object already has a `constructor`.
    if (!used.has(key) && !(key in Object.prototype)) return key;
  }
}

/** Postgres names a table's index and sequence after it, in the namespace of tables. Queries know the users as `person`. */
export function takenTableKeys(catalog: Catalog): string[] {
  return [...catalog.keys()].flatMap((key) => [key, `${key}_pkey`, `${key}_id_seq`]).concat('person');
}
