// One record: its form, with its files and history beside it.
import { say } from '../../../core/i18n/translate.js';
import { Refusal } from '../../../core/refusal.js';
import { liveColumns, rowScopeOf } from '../../../core/tables/access.js';
import { recordName, showValue, summarise, titleOf } from '../../../core/tables/card.js';
import { defaultsOf } from '../../../core/tables/records.js';
import { idOf, readLines, readRow } from '../../../core/tables/rows.js';
import type { Column, Row, Table } from '../../../core/tables/table.js';
import { fillSlot } from '../extension.js';
import { button, form } from '../forms.js';
import { at, type Content, type Html, html } from '../html.js';
import { idIn, isPicture, type Page, type PageContext, storedFile, type View } from '../page.js';
import { card, columns, empty, facts, type Item, link, list } from '../widgets.js';
import { backTo, tableOf } from './books.js';
import { changesOf } from './changes.js';
import { editableColumns, fieldsFor, valuesIn } from './record-fields.js';

interface Parent {
  table: Table;
  row: Row;
}

export const recordPage: Page = {
  path: '/books/:table/records/:id',
  slot: 'recordButtons',
  async show(context) {
    const { ctx, actor, params } = context;
    const [table, id = ''] = [tableOf(context), params.id];
    const name = recordName(actor.locale, table, id);
    const row = await readRow(ctx, table, 'read', id);
    const { items: changes, older } = await changesOf(context, table, id);
    const parent = row && (await parentOf(context, table, row));
    // The database would refuse any change to a final record or its lines, so none is offered.
    const isFinal = [row && { table, row }, parent].some((each) => each?.table.hooks?.isFinal?.(each.row));
    const entries = isFinal ? changes.map((change) => ({ ...change, end: undefined })) : changes;
    const history = card('History', list(entries, 'Kontor has not changed it.'), older && link('Older', older));
    const back = parent ? backToRecord(context, parent) : backTo(context, table);
    if (!row && changes.length === 0) throw new Refusal('not_found', `There is no ${name}.`);
    if (!row)
      return {
        title: name,
        back,
        body: columns(html`<div class="card">${empty('It has been deleted.')}</div>`, history),
      };

    const isOpen = rowScopeOf(actor, table, 'write') !== 'none' && !isFinal;
    const editable = isOpen ? editableColumns(table) : [];
    const title = await titleOf(ctx, table, row);
    return {
      title: title ?? name,
      about: title && name,
      back,
      tools: [await fillSlot(context, 'recordButtons'), isOpen && button('Delete', { intent: 'delete' }, 'danger')],
      body: columns(
        [
          isOpen && (await editor(context, table, editable, row)),
          table.lines && (await linesOf(context, table, row, isOpen)),
          await otherValues(context, table, editable, row),
        ],
        [await filesOf(context, table, row), history],
      ),
    };
  },
  forms: {
    /** Only what was edited is set, so a colleague's change to another field meanwhile stays. */
    async save(context) {
      const table = tableOf(context);
      const shown = Object.fromEntries(new URLSearchParams(context.form.shown));
      const set = valuesIn(context, table, shown).map(([{ key }, value]) => ({ column: key, value }));
      if (set.length === 0) return { text: 'Nothing was changed.' };
      return context.perform('change_records', { table: table.key, ids: [context.params.id], set });
    },
    delete: ({ perform, params }) => perform('delete_records', { table: params.table, ids: [params.id] }),
  },
};

export const newRecordPage: Page = {
  path: '/books/:table/new',
  async show(context) {
    const { ctx, actor, query } = context;
    const table = tableOf(context);
    const editable = editableColumns(table);
    const given = editable.flatMap(({ key }) => (query[key] ? [[key, query[key]]] : []));
    const fields = await fieldsFor(context, table, editable, {
      ...defaultsOf(ctx, table),
      ...Object.fromEntries(given),
    });
    return {
      title: 'New record',
      about: table.hooks?.derived
        ? 'Give the amount or the net. Kontor works out the rest.'
        : say(actor.locale, table.label),
      back: backTo(context, table),
      body: html`<div class="card">${form(context, { intent: 'add', fields, submit: 'Add' })}</div>`,
    };
  },
  forms: {
    async add(context) {
      const table = tableOf(context);
      const values = valuesIn(context, table, {}).map(([{ key, type }, text]) => [
        key,
        type === 'boolean' ? text === 'true' : text,
      ]);
      const input = { ...Object.fromEntries(values), ...(table.lines && { lines: [] }) };
      const done = await context.perform(`add_${table.key}`, input);
      return { ...done, to: at(['books', table.key, 'records', done.records[0]?.id ?? '']) };
    },
  },
};

export const filePage: Page = {
  path: '/files/:id',
  show: (context) => storedFile(context, idIn(context.params.id)),
};

/** The record that a line belongs to. */
async function parentOf({ ctx }: PageContext, lines: Table, line: Row): Promise<Parent | undefined> {
  const table = [...ctx.catalog.values()].find((each) => each.lines?.table === lines.key);
  const row = table?.lines && (await readRow(ctx, table, 'read', String(line[table.lines.column])));
  return table && row && { table, row };
}

function backToRecord({ actor }: PageContext, { table, row }: Parent): View['back'] {
  const id = idOf(table, row);
  return { label: recordName(actor.locale, table, id), href: at(['books', table.key, 'records', id]) };
}

async function editor(context: PageContext, table: Table, editable: Column[], row: Row): Promise<Html> {
  const fields = await fieldsFor(context, table, editable, row);
  const shown = new URLSearchParams(
    fields.map(({ name, value }): [string, string] => [name, String(value)]),
  ).toString();
  return html`<div class="card">${form(context, { intent: 'save', fields, submit: 'Save', hidden: { shown } })}</div>`;
}

async function linesOf({ ctx }: PageContext, table: Table, row: Row, isOpen: boolean): Promise<Html> {
  const items: Item[] = [];
  for (const [lines, line] of await readLines(ctx, table, 'read', row)) {
    items.push({
      title: await summarise(ctx, lines, line),
      href: at(['books', lines.key, 'records', idOf(lines, line)]),
    });
  }
  const { table: key = '', column = '' } = table.lines ?? {};
  const add = isOpen && link('Add a line', at(['books', key, 'new'], { [column]: idOf(table, row) }));
  return card('Lines', list(items, 'No lines yet.'), add);
}

async function otherValues({ ctx, actor }: PageContext, table: Table, editable: Column[], row: Row): Promise<Content> {
  const pairs: [string, Content][] = [];
  for (const column of liveColumns(table)) {
    const value = row[column.key] ?? null;
    const isSilent = value === null || (column.system && (value === false || table.primaryKey.includes(column.key)));
    if (isSilent || editable.includes(column) || column.type === 'file') continue;
    const text = column.type === 'text' ? String(value) : await showValue(ctx, column, row);
    const href = column.references && at(['books', column.references, 'records', String(value)]);
    pairs.push([say(actor.locale, column.label), href ? link(text, href) : text]);
  }
  return pairs.length > 0 && html`<div class="card">${facts(pairs)}</div>`;
}

async function filesOf({ ctx, actor }: PageContext, table: Table, row: Row): Promise<Html[]> {
  const cards: Html[] = [];
  for (const { key, label } of liveColumns(table).filter(({ key, type }) => type === 'file' && row[key])) {
    const file = await ctx.tx.file.findUnique({
      where: { id: Number(row[key]) },
      select: { id: true, name: true, mimeType: true },
    });
    if (!file) continue;
    const href = at(['files', file.id]);
    const picture = isPicture(file.mimeType) && html`<img class="receipt" src="${href}" alt="${file.name}">`;
    cards.push(card(say(actor.locale, label), link(picture || file.name, href)));
  }
  return cards;
}
