// The same values for the ticked records, or for all that a filter finds.
import { hash } from 'node:crypto';
import { readPage } from '../../../core/query/pages.js';
import { Refusal } from '../../../core/refusal.js';
import { MAX_CHANGED } from '../../../core/tables/actions/change-many.js';
import { keyOf } from '../../../core/tables/rows.js';
import type { Column, Table } from '../../../core/tables/table.js';
import { type Field, form } from '../forms.js';
import { at, html } from '../html.js';
import type { Page, PageContext } from '../page.js';
import { TEXTS } from '../texts.js';
import { note } from '../widgets.js';
import { canAddTo, tableOf } from './books.js';
import { editableColumns } from './columns.js';
import { blameAddress, filterIn, listingOf, NONE, queryOf, ticksIn, totalsOf } from './filter.js';
import { fieldsFor, valuesIn, writeRecords } from './record-fields.js';

export const changeManyPage: Page = {
  path: '/books/:table/change',
  async show(context) {
    const { say } = context;
    const table = tableOf(context);
    const view = {
      title: say(TEXTS.records.changeMany),
      back: { label: say(table.label), href: listAt(context, table) },
    };
    if (ticksIn(context)?.length === 0) return { ...view, body: say(TEXTS.records.noTicks) };
    const query = queryOf(context, table);
    const totals = query && (await totalsOf(context, table, query));
    if (!totals?.count) return { ...view, body: say(TEXTS.records.noMatch) };
    const { count, text } = totals;
    if (count > MAX_CHANGED) return { ...view, about: text, body: say(TEXTS.records.tooMany, { limit: MAX_CHANGED }) };
    const fields = (await fieldsFor(context, table, bulkColumns(context, table), {})).map(optional);
    const hidden = { seen: fingerprintOf(await idsOf(context, table)) };
    return {
      ...view,
      about: text,
      body: html`<div class="card">
        ${note(say(TEXTS.records.changeAbout, { limit: MAX_CHANGED }))}
        ${form(context, { intent: 'change', fields, hidden, submit: say(TEXTS.records.changeCount, { count }) })}
      </div>`,
    };
  },
  forms: {
    async change(context) {
      const { say } = context;
      const table = tableOf(context);
      const given = valuesIn(context, table, {}).filter(([, text]) => text.trim());
      if (given.length === 0) throw new Refusal('invalid', say(TEXTS.records.chooseValue));
      const ids = await idsOf(context, table);
      if (fingerprintOf(ids) !== context.form.seen) throw new Refusal('stale', say(TEXTS.records.listChanged));
      const values = Object.fromEntries(given.map(([{ key }, text]) => [key, text === NONE ? null : text]));
      const done = await writeRecords(context, table, 'change_many_records', { table: table.key, ids, values });
      return { ...done, to: listAt(context, table) };
    },
  },
};

/** Not a name, an amount or a currency, which are each record's own. */
export function bulkColumns(context: PageContext, table: Table): Column[] {
  const own = [table.titleColumn, table.currencyColumn, ...table.primaryKey];
  const columns = canAddTo(context, table) ? editableColumns(table) : [];
  return columns.filter(({ key, type, unique }) => !own.includes(key) && type !== 'money' && !unique);
}

function optional({ options, required, ...field }: Field): Field {
  const clear: Field['options'] = required ? [] : [[NONE, TEXTS.records.none]];
  return { ...field, options: options && [['', TEXTS.records.unchanged], ...clear, ...options.slice(1)] };
}

function listAt(context: PageContext, table: Table): string {
  return at(['books', table.key], filterIn(context));
}

async function idsOf(context: PageContext, table: Table): Promise<string[]> {
  const query = queryOf(context, table);
  if (!query) return [];
  const { key } = keyOf(table);
  const wanted = { ...query, select: [key], order_by: [] };
  const { rows, terms } = await readPage(listingOf(context), wanted, { size: MAX_CHANGED + 1 }).catch(
    blameAddress(context),
  );
  const place = terms.findIndex(({ name }) => name === key);
  // A query compares a text key without regard to case.
  const ticks = ticksIn(context);
  return rows.map((row) => String(row[place]?.key)).filter((id) => ticks?.includes(id) ?? true);
}

/** The change is for the records that its page counted, and no others that have come to match since. */
function fingerprintOf(ids: string[]): string {
  return hash('sha256', JSON.stringify(ids), 'base64url');
}
