// The verdicts on the review list's items.
import { z } from 'zod';
import {
  type ActionContext,
  type AsyncActionContext,
  booksOf,
  defineAction,
  type Outcome,
  type Result,
  textInput,
} from '../../../core/actions/action.js';
import { sql } from '../../../core/db/sql.js';
import { say, type Translations } from '../../../core/i18n/translate.js';
import { Refusal } from '../../../core/refusal.js';
import { writableTable } from '../../../core/tables/access.js';
import { recordName } from '../../../core/tables/card.js';
import { changeRecord, deleteRecord, lockRecord, withoutNulls } from '../../../core/tables/records.js';
import { readRows, updateRow } from '../../../core/tables/rows.js';
import type { Row, Table } from '../../../core/tables/table.js';
import { fillIn } from '../matching/typed.js';
import { lineTable, links, SIDES } from '../names.js';
import { bookLines } from '../statements/book.js';
import { categoryName, describeLine, nameMatch } from '../statements/describe.js';
import { TEXTS } from '../texts.js';
import { agreementLines, askNext } from './chat.js';
import { isMarked, keyOfMatch, otherOf, waitingLines } from './items.js';

const MAX_RECORDS = 10_000;

/** Set when the verdict came from a button of the list, which then goes on. */
interface Next {
  skipped: number;
  outcome: Outcome;
}

export const decideBankLine = defineAction({
  name: 'decide_bank_line',
  description: 'Books a bank line that has no record: as the same money as its match, or as new money.',
  input: z.object({ id: z.int32(), verdict: z.enum(['same', 'different']) }),
  roles: ['admin'],
  risk: 'write',
  savesForeignText: true,
  async run(ctx, { id, verdict }) {
    const { locale } = ctx.actor;
    await lockRecord(ctx, lineTable(ctx.catalog), String(id));
    const waiting = (await waitingLines(ctx, id)).find(({ booking }) => booking.lineId === id);
    if (!waiting) throw Refusal.plain('conflict', say(locale, TEXTS.refusals.alreadyDecided));
    const { account, booking } = waiting;
    const match = verdict === 'same' ? assertShown(ctx, booking.match, keyOfMatch(booking.match)) : undefined;
    await bookLines(ctx, account, [{ ...booking, match }]);

    const records = ctx.edits.map(({ table, recordId }) => ({ table, id: String(recordId) }));
    const name = match
      ? nameMatch(ctx, match, booking.line.date)
      : recordName(locale, writableTable(ctx.catalog, ctx.actor, booking.side), records[0]?.id ?? '');
    const lines = [describeLine(locale, account.currency, booking.line)];
    return decided(ctx, match ? TEXTS.matches.countedOnce : TEXTS.review.booked, name, lines, records);
  },
  complete: goOn,
});

export const reviewRecords = defineAction({
  name: 'review_records',
  description:
    'Settles records that are marked to check. `right` confirms or sets their category. `same` merges a possible duplicate into its match, and `different` keeps it.',
  input: z.object({
    table: z.enum(SIDES),
    ids: z.array(z.int32()).max(MAX_RECORDS).nullish().describe('Null confirms all that have a category'),
    verdict: z.enum(['right', 'same', 'different']),
    category: z.string().nullish(),
    tax_rate: textInput.nullish(),
  }),
  roles: ['admin'],
  risk: 'write',
  async run(ctx, { ids, verdict, category = null, tax_rate = null, table: side }) {
    const { locale } = ctx.actor;
    const table = writableTable(ctx.catalog, ctx.actor, side);
    if (!ids && (verdict !== 'right' || category || tax_rate)) throw new Refusal('invalid', 'ids is needed.', 'ids');
    const which = ids ? sql`t.id = ANY(${ids}::bigint[])` : sql`t.category IS NOT NULL`;
    const marked = isMarked(table, verdict === 'right' ? 'category' : 'duplicate');
    const rows = await readRows(ctx, table, 'write', sql`${which} AND ${marked}`, sql`ORDER BY t.id`);
    if (rows.length === 0) throw Refusal.plain('conflict', say(locale, TEXTS.refusals.alreadyDecided));

    const kept: Row[] = [];
    for (const row of rows) {
      if (verdict === 'same') kept.push(await merge(ctx, table, row));
      else
        kept.push(
          await confirm(
            ctx,
            table,
            row,
            verdict === 'right' ? { category: category ?? row.category ?? null, tax_rate } : {},
          ),
        );
    }
    const records = kept.map(({ id }) => ({ table: side, id: String(id) }));
    const name = `${recordName(locale, table, records[0]?.id ?? '')}${kept.length > 1 ? ` +${kept.length - 1}` : ''}`;
    const names =
      verdict === 'right'
        ? new Set(kept.flatMap((row) => categoryName(ctx, side, row.category?.toString()) ?? []))
        : [];
    return decided(
      ctx,
      verdict === 'same' ? TEXTS.matches.countedOnce : TEXTS.review.checked,
      name,
      [[...names].join(', ')].filter(Boolean),
      records,
    );
  },
  complete: goOn,
});

async function confirm(ctx: ActionContext, table: Table, row: Row, changes: Row): Promise<Row> {
  const changed = await changeRecord(ctx, table, row, withoutNulls(changes));
  return updateRow(ctx, table, changed, links(table, { needs_review: null }));
}

/** The record that was there first stays, and gains what only the other one says. */
async function merge(ctx: ActionContext, table: Table, row: Row): Promise<Row> {
  const found = await otherOf(ctx, table, row);
  const other = assertShown(ctx, found, found?.id);
  await deleteRecord(ctx, table, row);
  const kept = await fillIn(ctx, table, other.id, row);
  return updateRow(ctx, table, kept, { receipt: kept.receipt ?? row.receipt ?? null });
}

function assertShown<T>({ actor, picks }: ActionContext, match: T | undefined, key?: string): T {
  if (match && (picks.match ?? key) === key) return match;
  throw Refusal.plain('conflict', say(actor.locale, TEXTS.refusals.matchHasChanged));
}

function decided(
  { actor, picks }: ActionContext,
  heading: Translations,
  record: string,
  lines: string[],
  records: NonNullable<Outcome['records']>,
): Outcome & { plan?: Next } {
  const done = say(actor.locale, heading, { record });
  const outcome = { data: { records }, records, card: { done, proposal: done, lines } };
  return picks.skipped === undefined ? outcome : { ...outcome, plan: { skipped: Number(picks.skipped), outcome } };
}

async function goOn(services: AsyncActionContext, { skipped, outcome }: Next): Promise<Outcome | Result> {
  const { done = '', proposal = '', lines = [] } = outcome.card ?? {};
  const next = await askNext(services, { skipped }, [`✅ *${done}*`, ...lines].join('\n'));
  if (next) return next;
  const ctx = booksOf(services);
  const closing = skipped === 0 ? [say(ctx.actor.locale, TEXTS.review.left, { count: 0 })] : [];
  const notes = ['', ...closing, ...(await agreementLines(ctx)).lines];
  return { ...outcome, card: { done, proposal, lines, notes } };
}
