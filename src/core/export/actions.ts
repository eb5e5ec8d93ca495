import { z } from 'zod';
import { type ActionContext, defineAction } from '../actions/action.js';
import { ROLES } from '../auth/actor.js';
import { readPage } from '../query/pages.js';
import { type Query, queryInput } from '../query/schema.js';
import { visibleColumns } from '../query/source.js';
import { Refusal } from '../refusal.js';
import { readableTable } from '../tables/access.js';
import { listRecords } from '../tables/listing.js';
import type { Rows } from './formats.js';
import { formatOf, formatOfColumn } from './sheet.js';

export const MAX_PAGE_SIZE = 2000;

export interface Page extends Rows {
  /** Pass it as `after` for the next page. Null on the last. */
  next: string | null;
  /** What a query counted, in words. */
  basis?: string;
}

/** It keeps the first page's time, so that "today" stays one day when an export runs past midnight. */
const bookmarkInput = z.object({
  at: z.coerce.date().min(0).max(Date.UTC(9000)),
  keys: z.array(z.string().nullable()),
  equal: z.int().min(0),
});

export const readRecords = defineAction({
  name: 'read_records',
  description: 'Reads a whole table in the order of its key, or all that a query finds, a page at a time.',
  input: z.object({
    table: z.string(),
    // Strict, because a misspelt filter would otherwise export everything.
    query: queryInput.omit({ table: true }).strict().nullish(),
    after: z.string().nullish(),
    limit: z.int().min(1).max(MAX_PAGE_SIZE),
  }),
  roles: ROLES,
  risk: 'read',
  keyNeeds: 'any_table',
  async run(ctx, { table, query, after, limit }) {
    const page = query ? queryPage(ctx, { ...query, table }, limit, after) : tablePage(ctx, table, limit, after);
    return { data: await page };
  },
});

async function tablePage(ctx: ActionContext, table: string, limit: number, cursor?: string | null): Promise<Page> {
  const columns = visibleColumns(readableTable(ctx.catalog, ctx.actor, table), ctx.forModel);
  const page = await listRecords(ctx, { table, limit, cursor });
  return { columns: columns.map(({ key }) => key), formats: columns.map(formatOfColumn), ...page };
}

async function queryPage(ctx: ActionContext, query: Query, size: number, bookmark?: string | null): Promise<Page> {
  const after = bookmark ? readBookmark(bookmark) : undefined;
  const at = after?.at ?? ctx.at;
  const { terms, rows, next, subject } = await readPage({ ...ctx, at }, query, { size, after });
  return {
    columns: terms.map(({ name }) => name),
    formats: terms.map(formatOf),
    rows: rows.map((row) => Object.fromEntries(terms.map(({ name }, index) => [name, row[index]?.value ?? null]))),
    next: next ? JSON.stringify({ at, ...next }) : null,
    basis: subject.join(' · '),
  };
}

function readBookmark(text: string): z.infer<typeof bookmarkInput> {
  try {
    return bookmarkInput.parse(JSON.parse(text));
  } catch {
    throw new Refusal('invalid', 'To go on, pass what the page before gave for the next.', 'after');
  }
}
