// The tables, and who may see and change each.

import { sql } from '../../../core/db/sql.js';
import { formatNumber } from '../../../core/i18n/format.js';
import { say } from '../../../core/i18n/translate.js';
import { readableTable, readableTables, rowScopeOf } from '../../../core/tables/access.js';
import { tableName } from '../../../core/tables/sql.js';
import { keyColumn, ROW_SCOPES, type RowScope, type Table } from '../../../core/tables/table.js';
import { fillSlot } from '../extension.js';
import { type Field, form } from '../forms.js';
import { at, html } from '../html.js';
import type { Page, PageContext, View } from '../page.js';
import { card, table as drawTable, note } from '../widgets.js';

/** An attached table may be too large to count at every visit. */
const MAX_COUNTED = 500_000;
const SCOPE_NAMES: Record<RowScope, string> = { none: 'Nothing', own: 'Their own records', all: 'All records' };
const ROLE_NAMES = { member: 'Members', viewer: 'Viewers' } as const;
const LIMITED_ROLES = ['member', 'viewer'] as const;

export function tableOf({ ctx, params }: PageContext): Table {
  return readableTable(ctx.catalog, ctx.actor, params.table ?? '');
}

export function canAddTo({ actor }: PageContext, table: Table): boolean {
  return rowScopeOf(actor, table, 'write') !== 'none' && keyColumn(table) !== undefined;
}

export function backTo({ actor }: PageContext, table: Table): View['back'] {
  return { label: say(actor.locale, table.label), href: at(['books', table.key]) };
}

export const booksPage: Page = {
  path: '/books',
  slot: 'booksButtons',
  async show(context) {
    const { catalog, actor } = context.ctx;
    const rows = [];
    const tables = readableTables(catalog, actor);
    const rankOf = (table: Table): number =>
      tables.some(({ lines }) => lines?.table === table.key) ? 2 : table.hooks?.derived ? 0 : 1;
    for (const table of tables.toSorted((one, other) => rankOf(one) - rankOf(other))) {
      rows.push([
        html`<a class="whole" href="${at(['books', table.key])}">${say(actor.locale, table.label)}</a>
          <div class="detail">${table.description}</div>`,
        SCOPE_NAMES[table.access.member.read],
        await countOf(context, table),
      ]);
    }
    const headings = [
      { label: 'Table' },
      { label: 'Members see', look: 'minor' },
      { label: 'Records', look: 'number' },
    ] as const;
    const buttons = await fillSlot(context, 'booksButtons');
    return {
      title: 'Books',
      about: 'To add a table or a column, ask Kontor in chat.',
      tools: buttons.some(Boolean) && buttons,
      body: html`<div class="card">${drawTable('Tables', [...headings], rows)}</div>`,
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
      (rowScope): [string, string] => [rowScope, SCOPE_NAMES[rowScope]],
    );
    const cards = LIMITED_ROLES.map((role) => {
      const fields: Field[] = [
        { name: 'read', label: `${ROLE_NAMES[role]} see`, options, value: table.access[role].read },
        {
          name: 'write',
          label: `${ROLE_NAMES[role]} change`,
          options,
          value: table.access[role].write,
        },
      ];
      return card(ROLE_NAMES[role], form(context, { intent: 'save', key: role, fields, submit: 'Save' }));
    });
    return {
      title: 'Access',
      back: backTo(context, table),
      body: [
        cards,
        note(
          'To change is also to add and to delete. Admins reach every record. These limits hold in chat and for API keys alike.',
        ),
      ],
    };
  },
  forms: {
    save: ({ perform, params, form: { key: role, read, write } }) =>
      perform('change_table', { table: params.table, access: [{ role, read, write }] }),
  },
};
