// The same values for many records, as one change.
import { z } from 'zod';
import { defineAction, type Notice } from '../../actions/action.js';
import { sql } from '../../db/sql.js';
import { say } from '../../i18n/translate.js';
import { Refusal } from '../../refusal.js';
import { TEXTS } from '../../texts.js';
import { writableTable } from '../access.js';
import { recordName, showValue } from '../card.js';
import { changeRecord, lockRecord } from '../records.js';
import { hasKey, idOf, readRows } from '../rows.js';
import type { Row } from '../table.js';
import { assignmentNotices } from './assignments.js';
import { recordValues } from './by-id.js';

/** The change and its undo must each fit into one transaction, on a busy machine too. Each record passes all its hooks. */
export const MAX_CHANGED = 2000;
/** Whoever is assigned more records than this at once hears of the first. */
const MAX_NOTICES = 10;

export const changeManyRecords = defineAction({
  name: 'change_many_records',
  description: 'Gives many records the same values: all of them, or none if one refuses.',
  input: z.object({ table: z.string(), ids: z.array(z.string()).max(MAX_CHANGED), values: recordValues }),
  roles: ['admin'],
  risk: 'write',
  keyNeeds: 'a_person',
  async run(ctx, { table: key, ids, values }) {
    const { locale } = ctx.actor;
    const table = writableTable(ctx.catalog, ctx.actor, key);
    const isAsked = hasKey(table, (type) => sql`ANY(${ids}::text[]::${type}[])`);
    const changed: Row[] = [];
    const notices: Notice[] = [];
    const touched = new Set<string>();
    for (const locked of await readRows(ctx, table, 'write', isAsked, sql`ORDER BY 1`)) {
      const id = idOf(table, locked);
      // A change can carry along another of these records, which must then be read again.
      const row = touched.has(id) ? await lockRecord(ctx, table, id) : locked;
      const earlier = ctx.edits.length;
      const after = await changeRecord(ctx, table, row, values).catch((error) => {
        if (error instanceof Refusal && !error.field) {
          const name = recordName(locale, table, id);
          error.message = `${name}: ${error.message}`;
          error.plain &&= `${name}: ${say(locale, error.plain)}`;
        }
        throw error;
      });
      const edits = ctx.edits.slice(earlier).filter((edit) => edit.table === table.key);
      for (const { recordId } of edits) touched.add(String(recordId));
      if (edits.length > 0) changed.push(after);
      if (notices.length < MAX_NOTICES) notices.push(...(await assignmentNotices(ctx, table, row, after)));
    }
    const [first] = changed;
    if (!first) throw Refusal.plain('invalid', say(locale, TEXTS.cards.sameAlready));
    const lines: string[] = [];
    for (const column of table.columns.filter((each) => each.key in values))
      lines.push(`${say(locale, column.label)}: ${await showValue(ctx, column, first)}`);
    const what = say(locale, TEXTS.cards.records, { table: say(locale, table.label), count: changed.length });
    return {
      data: { table: table.key, count: changed.length },
      card: {
        done: say(locale, TEXTS.cards.changed, { what }),
        proposal: say(locale, TEXTS.cards.change, { what }),
        lines,
      },
      notices,
    };
  },
});
