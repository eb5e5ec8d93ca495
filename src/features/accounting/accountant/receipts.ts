// A period's receipts or invoices as PDFs, which WhatsApp takes and any accountant can open. It takes no ZIP.

import { fileName } from '../../../core/export/files.js';
import type { NewFile } from '../../../core/files/store.js';
import { type Label, say } from '../../../core/i18n/translate.js';
import type { QueryContext } from '../../../core/query/source.js';
import { Refusal } from '../../../core/refusal.js';
import { runParser, SandboxError } from '../../../core/sandbox/run.js';
import type { Binding, Bound } from './bind.js';
import { TEXTS } from './texts.js';

const BINDER = new URL('./bind.js', import.meta.url);
const VOLUME_BYTES = 15 * 1024 * 1024;
const MAX_VOLUMES = 12;

type Receipt = Binding['receipts'][number];

export interface Shelf {
  /** Takes each PDF as soon as it is made, so that only one is in memory. */
  put(file: NewFile): Promise<void>;
  signal?: AbortSignal;
  volumeBytes?: number;
}

export interface Binder {
  title?: Label;
  /** The files that are also attached byte for byte, since a PDF may carry an e-invoice that its pages do not. */
  originals?: Set<number>;
}

/** `captions` are by file id, in the order to bind them. Resolves to where each file can be found, in words. */
export async function bindReceipts(
  ctx: QueryContext,
  captions: Map<number, string>,
  period: string,
  { put, signal, volumeBytes = VOLUME_BYTES }: Shelf,
  { title = TEXTS.accountant.receipts, originals }: Binder = {},
): Promise<Map<number, string>> {
  const { locale } = ctx.actor;
  const volumes = await divide(ctx, [...captions.keys()], volumeBytes, originals);
  if (volumes.length > MAX_VOLUMES) throw Refusal.plain('limit', say(locale, TEXTS.accountant.tooManyReceipts));
  const places = new Map<number, string>();
  for (const [index, ids] of volumes.entries()) {
    const receipts: Receipt[] = [];
    for (const id of ids) {
      const { name, mimeType, bytes } = await ctx.tx.file.findUniqueOrThrow({ where: { id } });
      const isAttached = mimeType === 'application/pdf' && originals?.has(id);
      const caption = [captions.get(id), isAttached && say(locale, TEXTS.accountant.original)]
        .filter(Boolean)
        .join(' · ');
      receipts.push({ caption, name, mimeType, bytes, isAttached });
    }
    const { bytes, pages } = await bindSafely({ excuse: say(locale, TEXTS.accountant.attached), receipts }, signal);
    const name = fileName([say(locale, title), period, volumes.length > 1 ? `- ${index + 1}` : ''], 'pdf');
    await put({ name, mimeType: 'application/pdf', bytes });
    for (const [at, id] of ids.entries())
      places.set(id, say(locale, TEXTS.accountant.page, { file: name, page: pages[at] ?? 1 }));
  }
  return places;
}

async function divide(
  { tx }: QueryContext,
  ids: number[],
  volumeBytes: number,
  originals?: Set<number>,
): Promise<number[][]> {
  const files = await tx.$queryRaw<{ id: number; size: number }[]>`
    SELECT id, octet_length(bytes) AS size FROM unnest(${ids}::int[]) WITH ORDINALITY AS wanted (id, place)
    JOIN files USING (id) ORDER BY place`;
  const volumes: number[][] = [];
  let room = -1;
  for (const file of files) {
    const size = file.size * (originals?.has(file.id) ? 2 : 1);
    if (size > room) {
      volumes.push([]);
      room = volumeBytes;
    }
    volumes.at(-1)?.push(file.id);
    room -= size;
  }
  return volumes;
}

/** If binding exceeds the sandbox's limits, the receipts that are to blame are attached unread. */
async function bindSafely({ excuse, receipts }: Binding, signal?: AbortSignal): Promise<Bound> {
  const bind = (some: Receipt[]): Promise<Bound> =>
    runParser(BINDER, { excuse, receipts: some }, { signal, timeoutMs: 60_000 });
  const attempt = (some: Receipt[]): Promise<Bound | undefined> =>
    bind(some).catch((error) => {
      if (!(error instanceof SandboxError)) throw error;
      return undefined;
    });
  const attaching = (unread: Receipt[]): Receipt[] =>
    receipts.map((each) => (unread.includes(each) ? { ...each, mimeType: 'application/octet-stream' } : each));

  /** Bisects receipts that fail together, down to those that fail alone. */
  async function blame(failed: Receipt[]): Promise<Receipt[]> {
    if (failed.length <= 1) return failed;
    const middle = Math.ceil(failed.length / 2);
    const culprits: Receipt[] = [];
    for (const half of [failed.slice(0, middle), failed.slice(middle)]) {
      if (!(await attempt(half))) culprits.push(...(await blame(half)));
    }
    return culprits;
  }

  // JPEGs are never decoded. If the others are too much only in sum, all of them are attached.
  const decoded = receipts.filter(({ mimeType }) => mimeType !== 'image/jpeg');
  return (await attempt(receipts)) ?? (await attempt(attaching(await blame(decoded)))) ?? bind(attaching(decoded));
}
