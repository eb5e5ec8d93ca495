import { z } from 'zod';
import { defineAction, textInput } from '../../core/actions/action.js';
import { ROLES } from '../../core/auth/actor.js';
import { say } from '../../core/i18n/translate.js';
import { blaming, parseInput, Refusal } from '../../core/refusal.js';
import { writableTable } from '../../core/tables/access.js';
import { addAction } from '../../core/tables/actions/add.js';
import { recordName } from '../../core/tables/card.js';
import { resolveFile } from '../../core/tables/links.js';
import { lockRecord } from '../../core/tables/records.js';
import { idOf, updateRow } from '../../core/tables/rows.js';
import { TEXTS as CORE_TEXTS } from '../../core/texts.js';

export const attachReceipt = defineAction({
  name: 'attach_receipt',
  description: 'Makes a stored file the receipt of an expense or of revenue, in place of any other.',
  input: z.object({ table: z.string(), id: textInput, file_id: z.int32() }),
  roles: ROLES,
  risk: 'write',
  keyNeeds: 'any_table',
  async run(ctx, input) {
    const { locale } = ctx.actor;
    const table = writableTable(ctx.catalog, ctx.actor, input.table);
    const column = table.columns.find(({ key, type }) => key === 'receipt' && type === 'file');
    if (!column) throw new Refusal('invalid', `The records of ${table.key} have no receipt.`, 'table');
    const row = await lockRecord(ctx, table, input.id);
    const receipt = await blaming('file_id', () => resolveFile(ctx, String(input.file_id)));
    await updateRow(ctx, table, row, { receipt });
    const id = idOf(table, row);
    const data = { table: table.key, id, receipt };
    if (ctx.edits.length === 0) return { data };
    const what = recordName(locale, table, id);
    const lines = [`${say(locale, column.label)}: #${receipt}`];
    return {
      data,
      card: {
        done: say(locale, CORE_TEXTS.cards.changed, { what }),
        proposal: say(locale, CORE_TEXTS.cards.change, { what }),
        lines,
      },
    };
  },
});

/** One change, so that one undo takes back both the record and its receipt. */
export const saveWithReceipt = defineAction({
  name: 'save_with_receipt',
  description: 'Saves an expense or revenue with a stored file as its receipt.',
  input: z.object({ table: z.string(), values: z.unknown(), file_id: z.int32() }),
  roles: ROLES,
  risk: 'write',
  keyNeeds: 'a_person',
  isForChat: true,
  async run(ctx, { table: key, values, file_id }) {
    const table = writableTable(ctx.catalog, ctx.actor, key);
    const add = addAction(ctx.catalog, ctx.actor, table);
    if (!add) throw Refusal.plain('forbidden', say(ctx.actor.locale, CORE_TEXTS.refusals.notForRole));
    const saved = await add.run(ctx, parseInput(add.input, values));
    const [record] = saved.records ?? [];
    // The money may have been in the books already, with a receipt of its own.
    if (!record || !saved.card || (await lockRecord(ctx, table, record.id)).receipt !== null) return saved;
    const { card } = await attachReceipt.run(ctx, { ...record, file_id });
    return { ...saved, card: { ...saved.card, lines: [...saved.card.lines, ...(card?.lines ?? [])] } };
  },
});
