// A delete that an admin has yet to approve, which is always rolled back.
import { inSavepoint } from '../../db/savepoint.js';
import { sql } from '../../db/sql.js';
import { say } from '../../i18n/translate.js';
import { Refusal } from '../../refusal.js';
import { TEXTS } from '../../texts.js';
import { liveColumns, readableTables } from '../access.js';
import type { WriteContext } from '../context.js';
import { deleteRecord } from '../records.js';
import { idOf, readRows } from '../rows.js';
import { columnName } from '../sql.js';
import type { Row, Table } from '../table.js';

/** Where only records that the asker cannot see stand in the way, it looks as if it worked. The admin is told why not. */
export async function tryDelete(ctx: WriteContext, table: Table, row: Row): Promise<void> {
  try {
    await inSavepoint(ctx.tx, () => deleteRecord(ctx, table, row));
  } catch (error) {
    const isInUse = error instanceof Refusal && error.message === say(ctx.actor.locale, TEXTS.refusals.inUse);
    if (!isInUse || (await seesReferenceTo(ctx, table, row))) throw error;
    ctx.edits.push({ table: table.key, recordId: idOf(table, row), before: row, after: null });
  }
}

async function seesReferenceTo(ctx: WriteContext, table: Table, row: Row): Promise<boolean> {
  for (const other of readableTables(ctx.catalog, ctx.actor).filter(({ key }) => key !== table.lines?.table)) {
    for (const column of liveColumns(other).filter(({ references }) => references === table.key)) {
      const refers = sql`${columnName(column, 't')}::text = ${idOf(table, row)}`;
      if ((await readRows(ctx, other, 'read', refers, sql`LIMIT 1`)).length > 0) return true;
    }
  }
  return false;
}
