// The tables, and who may see and change each.

import { sql } from '../../../core/db/sql.js';
import { formatNumber } from '../../../core/i18n/format.js';
import { type Label, languageOf } from '../../../core/i18n/translate.js';
import { readableTable, readableTables, rowScopeOf } from '../../../core/tables/access.js';
import { tableName } from '../../../core/tables/sql.js';
import { keyColumn, ROW_SCOPES, type Table } from '../../../core/tables/table.js';
import { fillSlot } from '../extension.js';
import { type Field, form } from '../forms.js';
import { at, html } from '../html.js';
import type { Page, PageContext, View } from '../page.js';
import { TEXTS } from '../texts.js';
import { table as drawTable, note } from '../widgets.js';
import { editableColumns } from './columns.js';

/** An attached table may be too large to count at every visit. */
const MAX_COUNTED = 500_000;
const LIMITED_ROLES = ['member', 'viewer'] as const;

export function tableOf({ ctx, params }: PageContext): Table {
  return readableTable(ctx.catalog, ctx.actor, params.table ?? '');
}

/** A table without a column to fill in, such as the bank's lines, is written only by code. */
export function canAddTo({ actor }: PageContext, table: Table): boolean {
  return (
    rowScopeOf(actor, table, 'write') !== 'none' && keyColumn(table) !== undefined && editableColumns(table).length > 0
  );
}

/** To the list as it was filtered when this page was opened from it. */
export function backTo({ say, query }: PageContext, table: Table): View['back'] {
  const filter = Object.fromEntries(new URLSearchParams(query.list));
  return { label: say(table.label), href: at(['books', table.key], filter) };
}

/** That of a built-in table is written for the model, in English. */
export function descriptionOf({ actor }: PageContext, table: Table): string {
  return table.builtIn && languageOf(actor.locale) !== 'en' ? '' : table.description;
}

export const booksPage: Page = {
  path: '/books',
  slot: 'booksButtons',
  async show(context) {
    const { catalog, actor } = context.ctx;
    const { say } = context;
    const rows = [];
    const tables = readableTables(catalog, actor);
    const rankOf = (table: Table): number =>
      tables.some(({ lines }) => lines?.table === table.key) ? 2 : table.hooks?.derived ? 0 : 1;
    for (const table of tables.toSorted((one, other) => rankOf(one) - rankOf(other))) {
      rows.push([
        html`<a class="whole" href="${at(['books', table.key])}">${say(table.label)}</a>
          <div class="detail">${descriptionOf(context, table)}</div>`,
        say(TEXTS.scopes[table.access.member.read]),
        await countOf(context, table),
      ]);
    }
    const headings = [
      { label: say(TEXTS.books.table) },
      { label: say(TEXTS.access.memberRead), look: 'minor' },
      { label: say(TEXTS.books.records), look: 'number' },
    ] as const;
    const buttons = await fillSlot(context, 'booksButtons');
    return {
      title: say(TEXTS.menu.books),
      about: say(TEXTS.books.about),
      tools: buttons.some(Boolean) && buttons,
      body: html`<div class="card">${drawTable(say(TEXTS.menu.books), [...headings], rows)}</div>`,
    };
  },
};

/** An attached table may have been dropped since, which must not hide the others. */
async function countOf({ ctx }: PageContext, table: Table): Promise<string> {
  const statement = sql`SELECT count(*)::int AS count FROM (SELECT FROM ${tableName(table)} LIMIT ${MAX_COUNTED}) t`;
  const [found] = await ctx.tx
    .$queryRaw<{ count: number }[]>(statement)
    .catch((error) => (table.attached ? [] : Promise.reject(error)));
  return found ? `${formatNumber(found.count, ctx.actor.locale)}${found.count === MAX_COUNTED ? '+' : ''}` : '–';
}

export const accessPage: Page = {
  path: '/books/:table/access',
  async show(context) {
    const table = tableOf(context);
    const options = ROW_SCOPES.filter((rowScope) => rowScope !== 'own' || table.ownerColumn).map(
      (rowScope): [string, Label] => [rowScope, TEXTS.scopes[rowScope]],
    );
    const { member, viewer } = table.access;
    const fields: Field[] = [
      { name: 'member.read', label: TEXTS.access.memberRead, options, value: member.read },
      { name: 'member.write', label: TEXTS.access.memberWrite, options, value: member.write },
      { name: 'viewer.read', label: TEXTS.access.viewerRead, options, value: viewer.read },
      { name: 'viewer.write', label: TEXTS.access.viewerWrite, options, value: viewer.write },
    ];
    return {
      title: context.say(TEXTS.access.title),
      back: backTo(context, table),
      body: [
        html`<div class="card">${form(context, { intent: 'save', fields, submit: TEXTS.buttons.save })}</div>`,
        note(context.say(TEXTS.access.about)),
      ],
    };
  },
  forms: {
    save(context) {
      const { key, access: stored } = tableOf(context);
      const access = LIMITED_ROLES.map((role) => ({
        role,
        read: context.form[`${role}.read`] ?? stored[role].read,
        write: context.form[`${role}.write`] ?? stored[role].write,
      }));
      return context.perform('change_table', { table: key, access });
    },
  },
};
