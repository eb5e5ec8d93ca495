// The text of kept files, cut into passages, and the search over them.
import type { AsyncServices } from '../../core/actions/action.js';
import { join, literal, type Sql, sql } from '../../core/db/sql.js';
import { isSameFile } from '../../core/files/store.js';
import { fold } from '../../core/i18n/fold.js';
import { storable } from '../../core/model/text.js';
import { type Embeddings, ModelError } from '../../core/model/types.js';
import { scopeOf } from '../../core/tables/access.js';
import type { BooksContext } from '../../core/tables/context.js';

const PASSAGE_LENGTH = 1500;
/** A sentence that one passage cuts off is whole in the next. */
const OVERLAP = 300;
const BATCH = 100;
const MAX_TERMS = 30;
const MAX_FOUND = 8;
/** Reciprocal rank fusion: a passage that both searches find beats the first of either. */
const RANK_OFFSET = 10;

export interface Passage {
  documentId: string;
  title: string;
  fileId: number;
  fileName: string;
  /** Null in a file that has no pages. */
  page: number | null;
  text: string;
}

interface Search {
  words: string;
  meaning?: Embeddings;
  /** Searches this file alone, and gives its opening when nothing matches. */
  fileId?: number | null;
}

/** Safe to run again. A passage is found only through a document that the asker may read. */
export async function indexFile(
  services: AsyncServices,
  fileId: number,
  pages: string[],
  isPaged: boolean,
): Promise<void> {
  const passages = pages
    .flatMap((text, index) => cut(text).map((each) => ({ page: isPaged ? index + 1 : null, text: each })))
    .map((passage, place) => ({ ...passage, place }));
  for (let start = 0; start < passages.length; start += BATCH) {
    const batch = passages.slice(start, start + BATCH);
    const meaning = await embed(
      services,
      `passages ${start}`,
      batch.map(({ text }) => text),
    );
    const rows = batch.map((passage, index) => ({ ...passage, signs: meaning?.signs[index] }));
    await services.transact(
      (tx) => tx.$executeRaw`
        INSERT INTO passages (file_id, place, page, text, signs, model)
        SELECT ${fileId}, place, page, text, signs::varbit, ${meaning?.usage.model ?? null}
        FROM json_to_recordset(${JSON.stringify(rows)}::json) AS p (place int, page int, text text, signs text)
        ON CONFLICT (file_id, place) DO UPDATE SET signs = excluded.signs, model = excluded.model
        WHERE excluded.signs IS NOT NULL`,
    );
  }
}

/** Search by words works without embeddings, so a failure here stops nothing. */
export async function embed(services: AsyncServices, key: string, texts: string[]): Promise<Embeddings | undefined> {
  return services.embed?.(key, texts).catch((error) => {
    if (error instanceof ModelError) return undefined;
    throw error;
  });
}

function cut(page: string): string[] {
  const text = page
    .replace(/[^\S\n]+/g, ' ')
    .replace(/\s*\n\s*/g, '\n')
    .trim();
  const passages: string[] = [];
  for (let start = 0; start === 0 || start + OVERLAP < text.length; start += PASSAGE_LENGTH - OVERLAP) {
    const end = start + PASSAGE_LENGTH;
    // Half of a number would be another number.
    const whole = text.slice(start, end).replace(start > 0 ? /^\S{0,40}\s/ : /^/, '');
    passages.push(storable(end < text.length ? whole.replace(/\s\S{0,40}$/, '') : whole));
  }
  return passages.filter(Boolean);
}

/** The best first, among the documents that the actor may read. Hidden ones do not even weigh on the order. */
export async function findPassages(ctx: Omit<BooksContext, 'at'>, search: Search): Promise<Passage[]> {
  const table = ctx.catalog.get('document');
  if (!table?.builtIn) return [];
  const { words, meaning, fileId } = search;
  const scope = sql`${scopeOf(ctx.actor, table, 'read', 't')} AND ${fileId ? isSameFile(sql`t.file`, fileId) : sql`true`}`;
  const rankings = [byWords(words), ...(meaning ? [byMeaning(meaning)] : []), ...(fileId ? [BY_PLACE] : [])];
  return ctx.tx.$queryRaw`WITH kept AS (SELECT t.id, t.title, t.file FROM books.document t WHERE ${scope}),
      ranked AS (${join(
        rankings.map((ranking) => sql`(${ranking} ORDER BY rank LIMIT ${literal(MAX_FOUND)})`),
        ' UNION ALL ',
      )}),
      best AS (
        SELECT file_id, place, sum(1.0 / (${literal(RANK_OFFSET)} + rank)) AS score FROM ranked GROUP BY file_id, place
      )
      SELECT kept.id::text AS "documentId", kept.title, f.id AS "fileId", f.name AS "fileName", p.page, p.text
      FROM best JOIN passages p USING (file_id, place) JOIN kept ON kept.file = p.file_id JOIN files f ON f.id = p.file_id
      ORDER BY score DESC, p.file_id DESC, p.place LIMIT ${literal(MAX_FOUND)}`;
}

/** Postgres's own ranking counts "the" as much as "lease". Here a word weighs less the more passages have it. */
function byWords(words: string): Sql {
  return sql`
    SELECT file_id, place, row_number() OVER (ORDER BY sum(weight) DESC, file_id DESC, place) AS rank FROM (
      SELECT file_id, place, 1 / sqrt(count(*) OVER (PARTITION BY term)) AS weight
      FROM json_array_elements_text(${JSON.stringify(termsOf(words))}::json) term, LATERAL (
        SELECT file_id, place FROM passages
        WHERE to_tsvector('simple', fold(text)) @@ to_tsquery('simple', term) AND file_id IN (SELECT file FROM kept)
        UNION SELECT file_id, place FROM kept JOIN passages ON file_id = kept.file
        WHERE to_tsvector('simple', fold(kept.title)) @@ to_tsquery('simple', term)
      ) hits
    ) weighed GROUP BY file_id, place`;
}

/** A document may be in any language, so endings are cut off by length and not by a dictionary. */
function termsOf(words: string): string[] {
  const terms = (fold(words).match(/[\p{L}\p{M}\p{N}]{2,40}/gu) ?? []).map((word) =>
    word.length < 4 || /\d/.test(word) ? word : `${[...word].slice(0, Math.max(4, word.length - 3)).join('')}:*`,
  );
  return [...new Set(terms)].slice(0, MAX_TERMS);
}

function byMeaning({ signs: [signs = ''], usage }: Embeddings): Sql {
  return sql`
    SELECT file_id, place, row_number() OVER (ORDER BY bit_count(signs # ${signs}::text::varbit)) AS rank FROM passages
    WHERE model = ${usage.model} AND length(signs) = ${literal(signs.length)} AND file_id IN (SELECT file FROM kept)`;
}

/** Passages in file order. They rank below every real match, and so only fill up the results. */
const BY_PLACE = sql`SELECT file_id, place, 1000 + place AS rank FROM passages WHERE file_id IN (SELECT file FROM kept)`;
