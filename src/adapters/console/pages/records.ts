// A table's records, a page at a time, and all of them as a file.
import { z } from 'zod';
import { sqlState } from '../../../core/db/errors.js';
import { MAX_PAGE_SIZE, type Page as Rows } from '../../../core/export/actions.js';
import { WRITERS } from '../../../core/export/formats.js';
import { say } from '../../../core/i18n/translate.js';
import { type Entry, readPage } from '../../../core/query/pages.js';
import type { Condition, Query } from '../../../core/query/schema.js';
import { isLink } from '../../../core/query/source.js';
import { Refusal } from '../../../core/refusal.js';
import { liveColumns } from '../../../core/tables/access.js';
import { isNumeric, isText } from '../../../core/tables/column-types.js';
import { displayValue, oneLine } from '../../../core/tables/display.js';
import { type Column, findOption, keyColumn, type Table } from '../../../core/tables/table.js';
import { fillSlot } from '../extension.js';
import { field } from '../forms.js';
import { at, type Content, type Html, html } from '../html.js';
import { meaningsOf, ratesIn } from '../numbers.js';
import { type Page, type PageContext, readJson } from '../page.js';
import { table as drawTable, empty, type Heading, link } from '../widgets.js';
import { canAddTo, tableOf } from './books.js';

const PAGE_SIZE = 50;
/** Of those that are read, a page shows the first that hold anything. */
const READ_COLUMNS = 10;
const SHOWN_COLUMNS = 6;
const PHONE_COLUMNS = 3;
const MAX_SEARCHED = 12;
const MAX_CELL = 60;
/** What a number column can hold. */
const STORABLE = /^-?\d{1,15}(\.\d{1,10})?$/;
const FORMATS = { xlsx: 'Excel', csv: 'CSV', json: 'JSON' } satisfies Record<keyof typeof WRITERS, string>;
const PERIODS: [string, string][] = [
  ['', 'Any time'],
  ['this_month', 'This month'],
  ['last_month', 'Last month'],
  ['this_quarter', 'This quarter'],
  ['last_quarter', 'Last quarter'],
  ['this_year', 'This year'],
  ['last_year', 'Last year'],
];

const bookmarkInput = z.object({ keys: z.array(z.string().nullable()), equal: z.int().min(0) });

export const recordsPage: Page = {
  path: '/books/:table',
  slot: 'tableButtons',
  async show(context) {
    const { actor, query } = context;
    const table = tableOf(context);
    const below = (page: string): string => at(['books', table.key, page]);
    const exports = Object.entries(FORMATS).map(([format, name]) => [' ', link(name, below(`export.${format}`))]);
    return {
      title: say(actor.locale, table.label),
      about: table.description,
      back: { label: 'Books', href: at(['books']) },
      tools: [
        link('Changes', below('changes'), 'button'),
        link('Access', below('access'), 'button'),
        await fillSlot(context, 'tableButtons'),
        canAddTo(context, table) && link('Add', below('new'), 'button main'),
      ],
      body: html`<form class="filters" role="search">
          ${field(context, 'q', { name: 'q', label: 'Search', type: 'search', value: query.q })}
          ${table.dateColumn && field(context, 'period', { name: 'period', label: 'Period', options: PERIODS, value: query.period })}
          <button>Search</button>
        </form>
        ${await listOf(context, table)}
        <p class="muted buttons">Export the whole table: ${exports}</p>`,
    };
  },
};

async function listOf(context: PageContext, table: Table): Promise<Html> {
  const { ctx, actor, query } = context;
  const { q = '', period } = query;
  const read = listedColumns(table);
  const id = keyColumn(table)?.key;
  const sorted = read.find(({ key }) => key === query.sort)?.key ?? table.dateColumn ?? id;
  const isAscending = query.order === 'up';
  const wanted: Query = {
    table: table.key,
    select: [...new Set([...read.map(({ key }) => key), id, table.currencyColumn])].filter((key) => key !== undefined),
    period,
    where: conditionsFor(context, table, q.trim()),
    order_by: sorted ? [`${sorted} ${isAscending ? 'asc' : 'desc'}`] : [],
  };
  const after = query.after ? readJson(bookmarkInput, query.after) : undefined;
  const isHopeless = q.trim() !== '' && wanted.where?.length === 0;
  const page = isHopeless ? undefined : await readPage(ctx, wanted, { size: PAGE_SIZE, after }).catch(blameBookmark);
  if (!page?.rows.length) {
    const why = query.after ? 'There are no more.' : q || period ? 'No record matches.' : 'No records yet.';
    return html`<div class="card">${empty(why)}</div>`;
  }

  const entryOf = (entries: Entry[], key?: string): Entry | undefined =>
    entries[page.terms.findIndex(({ name }) => name === key)];
  const shown = read
    .filter(({ key }, index) => index === 0 || page.rows.some((entries) => entryOf(entries, key)?.value !== null))
    .slice(0, SHOWN_COLUMNS);
  const here = (more: Record<string, string | undefined>): string =>
    at(['books', table.key], { q, period, sort: query.sort, order: query.order, ...more });
  const headings = shown.map((column, index): Heading => {
    const isSorted = column.key === sorted;
    const goesUp = isSorted ? !isAscending : isText(column);
    const looks = [index >= PHONE_COLUMNS && 'minor', index > 0 && isNumeric(column) && 'number'];
    return {
      label: link(say(actor.locale, column.label), here({ sort: column.key, order: goesUp ? 'up' : undefined })),
      look: looks.filter(Boolean).join(' ') as Heading['look'],
      sorted: isSorted ? (isAscending ? 'ascending' : 'descending') : undefined,
    };
  });
  const rows = page.rows.map((entries) => {
    const currency = entryOf(entries, table.currencyColumn);
    const [first, ...rest] = shown.map((each) => cell(context, each, entryOf(entries, each.key), currency));
    const recordId = entryOf(entries, id)?.key;
    const href = recordId && at(['books', table.key, 'records', recordId]);
    return [href ? html`<a class="whole" href="${href}">${first || `#${recordId}`}</a>` : first, ...rest];
  });
  const turns = [
    query.after && link('First page', here({}), 'button'),
    page.next && link('Next page', here({ after: JSON.stringify(page.next) }), 'button'),
  ].filter(Boolean);
  return html`<div class="card">${drawTable('Records', headings, rows)}</div>
    ${turns.length > 0 && html`<nav class="buttons" aria-label="Pages">${turns}</nav>`}`;
}

/** A query's own values are checked before they reach Postgres, so one that it cannot read is the bookmark's. */
function blameBookmark(error: unknown): never {
  if (!sqlState(error)?.startsWith('22')) throw error;
  throw new Refusal('invalid', 'This address does not fit the table. Open the table again.');
}

/** What names a record, its date and its first figure, and then whatever else tells records apart. */
function listedColumns(table: Table): Column[] {
  const columns = liveColumns(table);
  const find = (key?: string): Column | undefined => columns.find((column) => column.key === key);
  const figure = columns.find(({ type }) => type === 'money') ?? columns.find(({ type }) => type === 'decimal');
  const others = columns.filter(
    ({ key, type, system }) =>
      key !== table.currencyColumn &&
      type !== 'file' &&
      (!system || type === 'choice') &&
      !(table.hooks?.card && ['money', 'decimal', 'boolean'].includes(type)),
  );
  const date = find(table.dateColumn);
  const ranked = [
    find(table.titleColumn) ?? others.find(isText),
    date?.system ? undefined : date,
    figure,
    ...others,
    date,
  ];
  const unique = [...new Set(ranked)].filter((column) => column !== undefined);
  return (unique.length > 0 ? unique : columns).slice(0, READ_COLUMNS);
}

/** The words in any text or name of a linked record, or as a choice, a number or an id. An ambiguous number finds both. */
function conditionsFor({ ctx }: PageContext, table: Table, words: string): Condition[] {
  if (!words) return [];
  const id = /^#(\d{1,15})$/.exec(words)?.[1];
  const conditions = liveColumns(table).flatMap((column): Condition[] => {
    const { key, type, system } = column;
    const test = (path: string, op: Condition['op'], value: string): Condition[] => [
      { column: path, op, values: [value], or: true },
    ];
    if (id) return column === keyColumn(table) ? test(key, '=', id) : [];
    if (type === 'choice') return findOption(column, words) ? test(key, '=', words) : [];
    if (isNumeric(column)) {
      const values = (column.percent ? ratesIn : meaningsOf)(words, ctx.business).filter((each) => STORABLE.test(each));
      return values.length > 0 ? [{ column: key, op: '=', values, or: true }] : [];
    }
    const target = ctx.catalog.get(column.references ?? '');
    const title = target?.archived ? undefined : target?.columns.find((each) => each.key === target.titleColumn);
    if (title && isText(title)) return test(`${key}.${title.key}`, 'contains', words);
    const isSearched = isText(column) && key !== table.currencyColumn && (!system || key === table.titleColumn);
    return isSearched ? test(key, 'contains', words) : [];
  });
  return conditions.slice(0, MAX_SEARCHED);
}

function cell({ actor }: PageContext, column: Column, entry?: Entry, currency?: Entry): Content {
  if (!entry || entry.value === null) return '';
  if (isLink(column)) return html`<bdi>${oneLine(String(entry.value), MAX_CELL)}</bdi>`;
  // A query gives a time stamp in the reader's zone already.
  const value = column.type === 'timestamp' ? `${entry.value}Z` : entry.value;
  const text = displayValue(column, value, { ...actor, timezone: 'UTC', currency: currency?.key });
  return column.type === 'date' ? html`<time>${text}</time>` : html`<bdi>${oneLine(text, MAX_CELL)}</bdi>`;
}

export const exportPage: Page = {
  path: '/books/:table/export.:format',
  async show(context) {
    const { key } = tableOf(context);
    const format = context.params.format as keyof typeof FORMATS;
    if (!Object.hasOwn(FORMATS, format)) throw new Refusal('not_found', 'A table is exported as xlsx, csv or json.');
    return { name: `${key}.${format}`, content: WRITERS[format](pagesOf(context, key), key) };
  },
};

async function* pagesOf({ perform }: PageContext, table: string): AsyncGenerator<Rows> {
  let after: string | null = null;
  do {
    const page = (await perform('read_records', { table, after, limit: MAX_PAGE_SIZE })).data as Rows;
    yield page;
    after = page.next;
  } while (after !== null);
}
