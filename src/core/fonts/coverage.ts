// Whether a text can be printed, and with which added fonts. Those live in Postgres, so that every worker has them.
import type { Tx } from '../db/database.js';
import { printed } from './files.js';
import type { Typeface } from './typeface.js';

export interface Coverage {
  /** The characters that no font has. They would show as boxes. */
  lacking: string[];
  /** The files of the added fonts that are needed, the newest first. */
  fontIds: number[];
}

let shipped: Promise<Typeface> | undefined;

/** It opens no added font, since those are large and only the sandbox parses them. Without `tx`, there are none. */
export async function coverageOf(tx: Tx | undefined, texts: string[]): Promise<Coverage> {
  const unusual = [
    ...new Set(
      texts
        .map(printed)
        .join('')
        .replace(/[\n -~]/g, ''),
    ),
  ];
  if (unusual.length === 0) return { lacking: [], fontIds: [] };
  shipped ??= import('./typeface.js').then(({ Typeface }) => new Typeface());
  const typeface = await shipped;
  const beyond = unusual.filter((character) => !typeface.has(character));
  if (beyond.length === 0 || !tx) return { lacking: beyond, fontIds: [] };
  const found = await tx.$queryRaw<{ point: number; id: number }[]>`
    SELECT point, max(file_id) AS id FROM fonts, unnest(code_points) AS point
    WHERE point = ANY(${beyond.map((character) => character.codePointAt(0))}::int[]) GROUP BY point ORDER BY id DESC`;
  const covered = new Set(found.map(({ point }) => String.fromCodePoint(point)));
  return {
    lacking: beyond.filter((character) => !covered.has(character)),
    fontIds: [...new Set(found.map(({ id }) => id))],
  };
}
