// Hands a document to its typesetter, with the logo and the fonts that it needs.
import type { Tx } from '../../../core/db/database.js';
import { readBytes } from '../../../core/files/store.js';
import { coverageOf } from '../../../core/fonts/coverage.js';
import { runParser } from '../../../core/sandbox/run.js';
import { textsIn } from '../../../core/tables/values.js';
import type { Seller } from '../parties.js';

export type Transact = <T>(work: (tx: Tx) => Promise<T>) => Promise<T>;

export interface Assets {
  logo?: Uint8Array;
  fonts?: Uint8Array[];
}

/** In a process of its own, since setting type would keep the webhook waiting. */
export async function typeset(transact: Transact, typesetter: URL, document: { seller: Seller }): Promise<Uint8Array> {
  const assets = await transact(async (tx): Promise<Assets> => {
    const { logoId } = document.seller;
    const { fontIds } = await coverageOf(tx, textsIn(document));
    return {
      logo: logoId === undefined ? undefined : await readBytes(tx, logoId),
      fonts: await Promise.all(fontIds.map((id) => readBytes(tx, id))),
    };
  });
  return runParser(typesetter, { ...document, ...assets }, { timeoutMs: 60_000 });
}

export function pdfFile(title: string): { name: string; mimeType: string } {
  return { name: `${title.replace(/[^\p{L}\p{M}\d_-]+/gu, '-')}.pdf`, mimeType: 'application/pdf' };
}
