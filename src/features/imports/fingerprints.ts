// Two equal lines in one file are two records, but the same two in a later file are duplicates. So a line's fingerprint
// covers its values and how many equal lines came before it.
import { hash } from 'node:crypto';

/** Gives each line of a file, in order, a UUID. It counts in flat arrays, which take 16 bytes a line. */
export function createFingerprinter(lineCount: number): (identity: string) => string {
  const size = Math.ceil((lineCount * 4) / 3) + 1;
  const [keys, counts] = [new Float64Array(size), new Uint32Array(size)];
  let used = 0;
  return (identity) => {
    const digest = hash('sha256', identity);
    const key = Number.parseInt(digest.slice(0, 13), 16);
    let slot = key % size;
    while (counts[slot] && keys[slot] !== key) slot = (slot + 1) % size;
    const copies = counts[slot] ?? 0;
    if (copies === 0 && ++used > lineCount) throw new Error('The file grew while it was being read.');
    keys[slot] = key;
    counts[slot] = copies + 1;
    return digest.slice(0, 24) + copies.toString(16).padStart(8, '0');
  };
}
