// Remembers what was answered about a statement's layout, for the next file with the same headings.

import { hash } from 'node:crypto';
import type { Tx } from '../../../core/db/database.js';
import type { BooksContext } from '../../../core/tables/context.js';
import { readRow } from '../../../core/tables/rows.js';
import type { Table } from '../../../core/tables/table.js';
import { isMoneyTable } from '../../money/index.js';
import { type Options, optionsInput } from '../options.js';
import type { Reading } from './formats.js';
import type { Sheet } from './sheet.js';

const layoutInput = optionsInput.pick({ map: true, dates: true, decimal: true, signs: true, currency: true });
/** How many of a layout's latest imports, and of their records, are looked at. */
const MAX_TRIED = 3;

/** Only an admin's answers are kept, since they decide how everyone's files are read. */
export async function rememberLayout(
  ctx: BooksContext,
  changeId: number,
  reading: Reading,
  table: Table,
): Promise<void> {
  const { sheet, options, remembered } = reading;
  const answers = Object.entries(layoutInput.parse(options)).filter(
    ([, value]) => value && Object.keys(value).length > 0,
  );
  if (!isMoneyTable(table) || ctx.actor.role !== 'admin' || options.reworded || (!remembered && answers.length === 0))
    return;
  const data = { changeId, headings: keyOf(sheet), answers: { ...remembered, ...Object.fromEntries(answers) } };
  await ctx.tx.importLayout.createMany({ data, skipDuplicates: true });
}

/** A layout counts while its import's records exist, so undoing a wrong import forgets its answers too. */
export async function recallLayout(ctx: BooksContext, sheet: Sheet): Promise<Options | undefined> {
  for (const { changeId, answers } of await standingLayouts(ctx.tx, sheet)) {
    const tables = [...ctx.catalog.values()].filter(isMoneyTable);
    const where = { changeId, tableKey: { in: tables.map(({ key }) => key) } };
    const edits = await ctx.tx.edit.findMany({ where, select: { tableKey: true, recordId: true }, take: MAX_TRIED });
    for (const { tableKey, recordId } of edits) {
      const table = ctx.catalog.get(tableKey);
      if (table && recordId && (await readRow(ctx, table, 'read', recordId))) return layoutInput.parse(answers);
    }
  }
  return undefined;
}

function standingLayouts(tx: Tx, sheet: Sheet): Promise<{ changeId: number; answers: unknown }[]> {
  return tx.$queryRaw`
    SELECT l.change_id AS "changeId", l.answers FROM import_layouts l JOIN changes c ON c.id = l.change_id
    WHERE l.headings = ${keyOf(sheet)} AND c.undone_by_id IS NULL ORDER BY l.change_id DESC LIMIT ${MAX_TRIED}`;
}

/** Files without headings all have the same ones, so for those the place of the date counts too. */
function keyOf({ headings, datePlace }: Sheet): string {
  return hash('sha256', JSON.stringify([headings, headings[0] === '#1' ? datePlace : null]));
}
