// One record: its form, with its files and history beside it.

import { Refusal } from '../../../core/refusal.js';
import { liveColumns, rowScopeOf } from '../../../core/tables/access.js';
import { recordName, showValue, summarise, titleOf } from '../../../core/tables/card.js';
import { defaultsOf } from '../../../core/tables/records.js';
import { idOf, readLines, readRow } from '../../../core/tables/rows.js';
import type { Column, Row, Table } from '../../../core/tables/table.js';
import { shownIn } from '../edits.js';
import { fillSlot, recordHref, recordPageOf } from '../extension.js';
import { button, form } from '../forms.js';
import { at, type Content, type Html, html } from '../html.js';
import { idIn, isPicture, type Page, type PageContext, storedFile, type View } from '../page.js';
import { TEXTS } from '../texts.js';
import { card, columns, empty, facts, type Item, link, list } from '../widgets.js';
import { backTo, tableOf } from './books.js';
import { changesOf } from './changes.js';
import { editableColumns, tellingColumns } from './columns.js';
import { fieldsFor, valuesIn, writeRecords } from './record-fields.js';

interface Parent {
  table: Table;
  row: Row;
}

export const recordPage: Page = {
  path: '/books/:table/records/:id',
  slot: 'recordButtons',
  async show(context) {
    const { ctx, actor, params, say } = context;
    const [table, id = ''] = [tableOf(context), params.id];
    const name = recordName(actor.locale, table, id);
    const row = await readRow(ctx, table, 'read', id);
    const { items: changes, older } = await changesOf(context, table, id);
    const parent = row && (await parentOf(context, table, row));
    // The database would refuse any change to a final record or its lines, so none is offered.
    const isFinal = [row && { table, row }, parent].some((each) => each?.table.hooks?.isFinal?.(each.row));
    const entries = isFinal ? changes.map((change) => ({ ...change, end: undefined })) : changes;
    const history = card(
      say(TEXTS.history.title),
      list(entries, say(TEXTS.history.untouched)),
      older && link(say(TEXTS.history.older), older),
    );
    const back = parent ? backToRecord(context, parent) : backTo(context, table);
    if (!row && changes.length === 0) throw new Refusal('not_found', say(TEXTS.record.missing, { name }));
    if (!row)
      return {
        title: name,
        back,
        body: columns(html`<div class="card">${empty(say(TEXTS.record.deleted))}</div>`, history),
      };

    const isOpen = rowScopeOf(actor, table, 'write') !== 'none' && !isFinal;
    const editable = isOpen ? editableColumns(table) : [];
    const title = await titleOf(ctx, table, row);
    const ownPage = recordPageOf(context, table);
    return {
      title: title ?? name,
      about: title && name,
      back,
      tools: [
        ownPage && link(say(ownPage.label), recordHref(context, table, id), 'button'),
        await fillSlot(context, 'recordButtons'),
        isOpen && button(say(TEXTS.buttons.delete), { intent: 'delete' }, 'danger'),
      ],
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
      const set = valuesIn(context, table, shownIn(context)).map(([{ key }, value]) => ({ column: key, value }));
      if (set.length === 0) return { text: context.say(TEXTS.record.unchanged) };
      return writeRecords(context, table, 'change_records', { table: table.key, ids: [context.params.id], set });
    },
    delete: ({ perform, params }) => perform('delete_records', { table: params.table, ids: [params.id] }),
  },
};

export const newRecordPage: Page = {
  path: '/books/:table/new',
  async show(context) {
    const { ctx, query, say } = context;
    const table = tableOf(context);
    const editable = editableColumns(table);
    const given = editable.flatMap(({ key }) => (query[key] ? [[key, query[key]]] : []));
    const fields = await fieldsFor(context, table, editable, {
      ...defaultsOf(ctx, table),
      ...Object.fromEntries(given),
    });
    return {
      title: say(TEXTS.record.new),
      about: table.hooks?.derived ? say(TEXTS.record.derived) : say(table.label),
      back: backTo(context, table),
      body: html`<div class="card">${form(context, { intent: 'add', fields, submit: TEXTS.buttons.add })}</div>`,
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
      const done = await writeRecords(context, table, `add_${table.key}`, input);
      return {
        ...done,
        to: recordHref(context, table, done.records[0]?.id ?? '', context.query.list),
      };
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
  return html`<div class="card">${form(context, { intent: 'save', fields, submit: TEXTS.buttons.save })}</div>`;
}

async function linesOf({ ctx, say }: PageContext, table: Table, row: Row, isOpen: boolean): Promise<Html> {
  const items: Item[] = [];
  for (const [lines, line] of await readLines(ctx, table, 'read', row)) {
    items.push({
      title: await summarise(ctx, lines, line),
      href: at(['books', lines.key, 'records', idOf(lines, line)]),
    });
  }
  const { table: key = '', column = '' } = table.lines ?? {};
  const add = isOpen && link(say(TEXTS.record.addLine), at(['books', key, 'new'], { [column]: idOf(table, row) }));
  return card(say(TEXTS.record.lines), list(items, say(TEXTS.record.noLines)), add);
}

async function otherValues({ ctx, say }: PageContext, table: Table, editable: Column[], row: Row): Promise<Content> {
  const pairs: [string, Content][] = [];
  const rates = row.tax_rate === null && table.hooks?.derived && table.hooks.card?.amountLine(ctx, table, row, []);
  if (rates) pairs.push([say(TEXTS.record.severalRates), rates.replaceAll('*', '')]);
  for (const column of tellingColumns(table)) {
    const value = row[column.key] ?? null;
    const isSilent = value === null || (column.system && (value === false || table.primaryKey.includes(column.key)));
    if (isSilent || editable.includes(column) || column.type === 'file') continue;
    const text = column.type === 'text' ? String(value) : await showValue(ctx, column, row);
    const href = column.references && at(['books', column.references, 'records', String(value)]);
    pairs.push([say(column.label), href ? link(text, href) : text]);
  }
  return pairs.length > 0 && html`<div class="card">${facts(pairs)}</div>`;
}

async function filesOf({ ctx, say }: PageContext, table: Table, row: Row): Promise<Html[]> {
  const cards: Html[] = [];
  for (const { key, label } of liveColumns(table).filter(({ key, type }) => type === 'file' && row[key])) {
    const file = await ctx.tx.file.findUnique({
      where: { id: Number(row[key]) },
      select: { id: true, name: true, mimeType: true },
    });
    if (!file) continue;
    const href = at(['files', file.id]);
    const picture = isPicture(file.mimeType) && html`<img class="receipt" src="${href}" alt="${file.name}">`;
    cards.push(card(say(label), link(picture || file.name, href)));
  }
  return cards;
}
