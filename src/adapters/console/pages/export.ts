// What a list holds, as a file for a person: names for ids, and headings and choices in their language.
import { MAX_PAGE_SIZE, type Page as Rows } from '../../../core/export/actions.js';
import { toLocalCsv, WRITERS } from '../../../core/export/formats.js';
import { sheetRows } from '../../../core/export/sheet.js';
import { writeWorkbook } from '../../../core/export/xlsx.js';
import { type QueryPage, readPages } from '../../../core/query/pages.js';
import type { Query } from '../../../core/query/schema.js';
import { Refusal } from '../../../core/refusal.js';
import type { Table } from '../../../core/tables/table.js';
import type { Page, PageContext } from '../page.js';
import { TEXTS } from '../texts.js';
import { tableOf } from './books.js';
import { tellingColumns } from './columns.js';
import { listingOf, queryOf, totalsOf } from './filter.js';

export const exportPage: Page = {
  path: '/books/:table/export.:format',
  async show(context) {
    const { actor, params, say } = context;
    const table = tableOf(context);
    if (params.format === 'json')
      return { name: `${table.key}.json`, content: WRITERS.json(storedPages(context, table)) };
    if (params.format !== 'xlsx' && params.format !== 'csv') throw new Refusal('not_found', say(TEXTS.problems.noPage));
    const query = queryOf(context, table);
    if (!query) throw new Refusal('not_found', say(TEXTS.records.noMatch));
    // A filter that does not fit is refused here, before the download has begun.
    await totalsOf(context, table, query);
    const rows = sheetRows(tellingPages(context, table, query), actor.locale);
    const label = say(table.label);
    return {
      name: `${[label, query.period].filter(Boolean).join(' ').replace(/[\\/]/g, '-')}.${params.format}`,
      content:
        params.format === 'csv' ? toLocalCsv(rows, actor.locale) : writeWorkbook([{ name: label, isList: true, rows }]),
    };
  },
};

async function* tellingPages(context: PageContext, table: Table, query: Query): AsyncGenerator<QueryPage> {
  const telling = tellingColumns(table).flatMap(({ key, type }) => (type === 'file' ? [] : key));
  const wanted = new Set([...table.primaryKey, ...telling]);
  for await (const page of readPages(listingOf(context), query, { size: MAX_PAGE_SIZE })) {
    const isWanted = (_: unknown, index: number): boolean => wanted.has(page.terms[index]?.name ?? '');
    yield { ...page, terms: page.terms.filter(isWanted), rows: page.rows.map((row) => row.filter(isWanted)) };
  }
}

/** The whole table as it is stored, for a program. */
async function* storedPages({ perform }: PageContext, { key: table }: Table): AsyncGenerator<Rows> {
  let after: string | null = null;
  do {
    const page = (await perform('read_records', { table, after, limit: MAX_PAGE_SIZE })).data as Rows;
    yield page;
    after = page.next;
  } while (after !== null);
}
