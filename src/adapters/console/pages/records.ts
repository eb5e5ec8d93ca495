// A table's records, a page at a time, with the count and total of all that its filter finds.
import { z } from 'zod';
import { type Entry, readPage } from '../../../core/query/pages.js';
import type { Query } from '../../../core/query/schema.js';
import { isLink } from '../../../core/query/source.js';
import { isNumeric, isText } from '../../../core/tables/column-types.js';
import { displayValue, oneLine } from '../../../core/tables/display.js';
import { type Column, keyColumn, type Table } from '../../../core/tables/table.js';
import { fillSlot, recordHref } from '../extension.js';
import { at, type Content, type Html, html } from '../html.js';
import { type Page, type PageContext, readJson } from '../page.js';
import { TEXTS } from '../texts.js';
import { dotted, table as drawTable, empty, type Heading, link } from '../widgets.js';
import { canAddTo, descriptionOf, tableOf } from './books.js';
import { bulkColumns } from './change-many.js';
import { figureOf, listedColumns } from './columns.js';
import { blameAddress, filterIn, listingOf, queryOf, sortingOf, TICK, totalsOf } from './filter.js';
import { filterForm, hiddenInputs } from './filter-form.js';

/** A condition takes no more values, so no more rows can be ticked. */
const PAGE_SIZE = 50;
/** Of those that are read, a page shows the first that hold anything. */
const READ_COLUMNS = 10;
const SHOWN_COLUMNS = 6;
/** On a phone, these stand in a line below the record's name. */
const PHONE_DETAILS = 3;
const MAX_CELL = 60;

const bookmarkInput = z.object({ keys: z.array(z.string().nullable()), equal: z.int().min(0) });

export const recordsPage: Page = {
  path: '/books/:table',
  slot: 'tableButtons',
  async show(context) {
    const { say } = context;
    const table = tableOf(context);
    const query = queryOf(context, table);
    const records = query ? await listOf(context, table, query) : nothing(context);
    return {
      title: say(table.label),
      about: descriptionOf(context, table),
      back: { label: say(TEXTS.menu.books), href: at(['books']) },
      tools: [
        link(say(TEXTS.history.changes), below(context, table, 'changes'), 'button'),
        link(say(TEXTS.access.title), below(context, table, 'access'), 'button'),
        await fillSlot(context, 'tableButtons'),
        canAddTo(context, table) && link(say(TEXTS.buttons.add), below(context, table, 'new'), 'button main'),
      ],
      body: [await filterForm(context, table), records],
    };
  },
};

/** A page that remembers this list, so that its way back leads here. */
function below(context: PageContext, table: Table, ...path: string[]): string {
  return at(['books', table.key, ...path], { list: listQuery(context) });
}

function listQuery(context: PageContext): string {
  const { after } = context.query;
  return String(new URLSearchParams({ ...filterIn(context), ...(after && { after }) }));
}

function nothing(context: PageContext): Html {
  const isFiltered = Object.keys(filterIn(context)).length > 0;
  const why = context.query.after ? TEXTS.records.noMore : isFiltered ? TEXTS.records.noMatch : TEXTS.records.noneYet;
  return html`<div class="card">${empty(context.say(why))}</div>`;
}

async function listOf(context: PageContext, table: Table, query: Query): Promise<Html> {
  const { say } = context;
  const read = listedColumns(table).slice(0, READ_COLUMNS);
  const id = keyColumn(table)?.key;
  const select = [...new Set([...read.map(({ key }) => key), id, table.currencyColumn])].filter(
    (key) => key !== undefined,
  );
  const after = context.query.after
    ? readJson(bookmarkInput, context.query.after, say(TEXTS.problems.garbled))
    : undefined;
  const page = await readPage(listingOf(context), { ...query, select }, { size: PAGE_SIZE, after }).catch(
    blameAddress(context),
  );
  if (page.rows.length === 0) return nothing(context);

  const entryOf = (entries: Entry[], key?: string): Entry | undefined =>
    entries[page.terms.findIndex(({ name }) => name === key)];
  const shown = read
    .filter(({ key }, index) => index === 0 || page.rows.some((entries) => entryOf(entries, key)?.value !== null))
    .slice(0, SHOWN_COLUMNS);
  const isMinor = (index: number): boolean => index > 0 && shown[index] !== figureOf(table);
  const rows = page.rows.map((entries) => {
    const currency = entryOf(entries, table.currencyColumn);
    const cells = shown.map((each) => cell(context, each, entryOf(entries, each.key), currency));
    const details = cells.filter((each, index) => each && isMinor(index)).slice(0, PHONE_DETAILS);
    const detail = html`<div class="detail narrow">${dotted(...details)}</div>`;
    const recordId = entryOf(entries, id)?.key;
    if (!recordId) return [[cells[0], detail], ...cells.slice(1)];
    const name = html`<a class="whole" href="${recordHref(context, table, recordId, listQuery(context))}">${cells[0] || `#${recordId}`}</a>`;
    const tickLabel = say(TEXTS.records.tick, {
      name: `${oneLine(String(entryOf(entries, shown[0]?.key)?.value ?? ''), MAX_CELL)} #${recordId}`,
    });
    const tick = html`<label class="tick"><input type="checkbox" name="${TICK + recordId}" aria-label="${tickLabel}"></label>`;
    return [html`<div class="ticked">${tick}<div>${name}${detail}</div></div>`, ...cells.slice(1)];
  });
  const headings = shown.map((column, index) => headingOf(context, table, column, isMinor(index), index > 0));
  const here = (after?: string): string => at(['books', table.key], { ...filterIn(context), after });
  const turns = [
    after && link(say(TEXTS.records.firstPage), here(), 'button'),
    page.next && link(say(TEXTS.records.nextPage), here(JSON.stringify(page.next)), 'button'),
  ].filter(Boolean);
  return html`<form class="card" action="${at(['books', table.key, 'change'])}">
      ${hiddenInputs({ ...filterIn(context), only: 'ticked' })}
      ${await summaryOf(context, table, query)}${drawTable(say(TEXTS.books.records), headings, rows)}
      ${id && tickButtons(context, table)}
    </form>
    ${turns.length > 0 && html`<nav class="buttons" aria-label="${say(TEXTS.frame.pages)}">${turns}</nav>`}`;
}

async function summaryOf(context: PageContext, table: Table, query: Query): Promise<Html> {
  const { say } = context;
  const { count, text } = await totalsOf(context, table, query);
  const to = (page: string): string => at(['books', table.key, page], filterIn(context));
  return html`<header><p class="total">${text}</p><div class="buttons">
    ${bulkColumns(context, table).length > 0 && link(say(TEXTS.records.changeAll, { count }), to('change'), 'button')}
    ${link(say(TEXTS.records.excel), to('export.xlsx'), 'button')}${link('CSV', to('export.csv'), 'button')}
  </div></header>`;
}

function tickButtons(context: PageContext, table: Table): Html {
  const { say } = context;
  return html`<div class="buttons for-ticked">
    ${bulkColumns(context, table).length > 0 && html`<button class="main">${say(TEXTS.records.changeTicked)}</button>`}
    <button formaction="${at(['books', table.key, 'export.xlsx'])}">${say(TEXTS.records.exportTicked)}</button>
  </div>`;
}

function headingOf(context: PageContext, table: Table, column: Column, isMinor: boolean, mayAlign: boolean): Heading {
  const { key, isAscending } = sortingOf(context, table);
  const isSorted = column.key === key;
  const goesUp = isSorted ? !isAscending : isText(column);
  const href = at(['books', table.key], { ...filterIn(context), sort: column.key, order: goesUp ? 'up' : undefined });
  return {
    label: link(context.say(column.label), href),
    look: [isMinor && 'minor', mayAlign && isNumeric(column) && 'number'].filter(Boolean).join(' ') as Heading['look'],
    sorted: isSorted ? (isAscending ? 'ascending' : 'descending') : undefined,
  };
}

function cell({ actor }: PageContext, column: Column, entry?: Entry, currency?: Entry): Content {
  if (!entry || entry.value === null) return '';
  if (isLink(column)) return html`<bdi>${oneLine(String(entry.value), MAX_CELL)}</bdi>`;
  // A query gives a time stamp in the reader's zone already.
  const value = column.type === 'timestamp' ? `${entry.value}Z` : entry.value;
  const text = displayValue(column, value, { ...actor, timezone: 'UTC', currency: currency?.key });
  return column.type === 'date' ? html`<time>${text}</time>` : html`<bdi>${oneLine(text, MAX_CELL)}</bdi>`;
}
