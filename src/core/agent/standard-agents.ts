// The agents that any assistant can have. Features add to them.
import type { Action, AppContext } from '../actions/action.js';
import { cancelInvitation } from '../auth/actions/invitations.js';
import { changeOwnSettings, changeSettings } from '../auth/actions/settings.js';
import { admitUser, changeUser, inviteUser, listUsers, removeUser } from '../auth/actions/users.js';
import { type Actor, ROLES } from '../auth/actor.js';
import { setVoiceReplies } from '../messaging/voice/setting.js';
import { describeTable, findRecords, query } from '../query/actions/query.js';
import { outlineTable } from '../query/outline.js';
import { QUERY_GUIDE } from '../query/schema.js';
import { readableTables, rowScopeOf } from '../tables/access.js';
import { addAction } from '../tables/actions/add.js';
import { changeRecords, deleteRecords } from '../tables/actions/corrections.js';
import { changeTable, createTable } from '../tables/actions/define.js';
import { showHistory, undo } from '../tables/actions/history.js';
import type { Table } from '../tables/table.js';
import type { TaskAgent } from './assistant.js';
import { forgetFact, listFacts, rememberFact } from './facts.js';

const MAX_TABLES_TO_WRITE = 5;
const MAX_TABLES_TO_READ = 10;

export const bookkeeper: TaskAgent = {
  name: 'bookkeeper',
  purpose: 'Adds, corrects and deletes records in any table, and undoes changes.',
  instructions: `You keep a small business's records. Save each thing the user reports, one call each.
Copy amounts as said, in plain digits (1234.50), and "3 at 2.50" as 3*2.50. Set a tax rate only if one is said. Pick a category when it is evident.
If an amount or another needed value is missing, ask for it.
A correction changes the record meant: take its id from the conversation, or describe it in "where". \
If several could be meant, pass them all and the user will pick.`,
  // A viewer writes nothing by default, but an admin can open a table to them.
  roles: ROLES,
  actions: [changeRecords, deleteRecords, findRecords, undo],
  forTables(app, actor, named) {
    const tables = named.length > 0 ? named : readableTables(app.catalog, actor);
    const actions = tables.flatMap((table) => addAction(app.catalog, actor, table) ?? []);
    const closed = named.filter((table) => !addAction(app.catalog, actor, table)).map(({ key }) => key);
    const briefing = closed.length > 0 ? `This user may not write to: ${closed.join(', ')}. Say so.` : undefined;
    return { actions: [...actions.slice(0, MAX_TABLES_TO_WRITE), ...calculators(app, actor)], briefing };
  },
};

export const analyst: TaskAgent = {
  name: 'analyst',
  purpose:
    'Answers questions from records, history and documents. Sends charts, spreadsheets, receipts, accountant files.',
  instructions: `You answer questions from a small business's records. Always query, even if it was asked before, \
then give the answer in a sentence or a short list, with the figures returned, formatted for the user. No rows means no data, not zero. \
Say so when a result was cut short of what was asked for, but not when your own limit cut it. "I" and "we" mean the whole business, unless the user sets their own records apart.
${QUERY_GUIDE}`,
  roles: ROLES,
  actions: [query, describeTable, showHistory],
  forTables(app, actor, named) {
    const { catalog } = app;
    const readable = readableTables(catalog, actor);
    const tables = new Set<Table>(named.length > 0 ? named : readable);
    // A set visits what is added while it is walked, so this follows references over several hops.
    for (const { columns } of tables) {
      for (const target of readable.filter(({ key }) => columns.some((column) => column.references === key)))
        tables.add(target);
    }
    const outlines = [...tables].slice(0, MAX_TABLES_TO_READ).map((table) => outlineTable(catalog, actor, table));
    const own = [...tables].filter((table) => rowScopeOf(actor, table, 'read') === 'own').map(({ key }) => key);
    const scope = own.length > 0 ? [`This user sees only their own records in: ${own.join(', ')}. Say so.`] : [];
    return { actions: calculators(app, actor), briefing: [...outlines, ...scope].join('\n\n') };
  },
};

export const builder: TaskAgent = {
  name: 'builder',
  purpose: 'Creates a table to track something new. Changes columns, choices, names and access, or archives a table.',
  instructions: `You design tables for a small business. Propose one at once, with the columns the user named and the \
type that fits each. Use a reference for something that has a table, and require only what names a record.`,
  roles: ['admin'],
  actions: [createTable, changeTable, describeTable],
  forTables({ catalog }, actor, named) {
    const keys = (archived: boolean): string =>
      [...catalog.values()].flatMap((table) => (Boolean(table.archived) === archived ? table.key : [])).join(', ') ||
      'none';
    const outlines = named.slice(0, MAX_TABLES_TO_READ).map((table) => {
      const archived = table.columns.filter((column) => column.archived).map(({ key }) => key);
      const hidden = table.columns.filter((column) => column.private).map(({ key }) => key);
      const more = JSON.stringify({ archived_columns: archived, private_columns: hidden, access: table.access });
      return `${outlineTable(catalog, actor, table)}\n${more}`;
    });
    return { briefing: [`Tables: ${keys(false)}. Archived: ${keys(true)}.`, ...outlines].join('\n\n') };
  },
};

export const clerk: TaskAgent = {
  name: 'clerk',
  purpose:
    'Remembers, lists and forgets standing facts and rules. Manages users, invitations, currency, tax rate, zone, language, voice.',
  instructions: `You look after the assistant's facts, settings and users. A new user is a member unless another role \
is said. A change of language or zone is for this user alone, unless it is for everyone. \
If you have no tool for a request, say that it needs an admin.`,
  roles: ROLES,
  actions: [
    rememberFact,
    listFacts,
    forgetFact,
    changeOwnSettings,
    setVoiceReplies,
    changeSettings,
    listUsers,
    admitUser,
    inviteUser,
    cancelInvitation,
    changeUser,
    removeUser,
  ],
};

function calculators(app: AppContext, actor: Actor): Action[] {
  return app.features.flatMap((feature) => feature.calculators?.(app, actor) ?? []);
}
