// Changing and deleting records, one or many.
import { z } from 'zod';
import { type ActionContext, type Card, defineAction, type Notice, textInput } from '../../actions/action.js';
import { amountsChanged, withoutDerived } from '../../actions/amounts.js';
import { MAX_ALTERNATIVES } from '../../actions/proposals.js';
import { ROLES } from '../../auth/actor.js';
import { fold } from '../../i18n/fold.js';
import { Exact } from '../../i18n/numerals.js';
import { say, type Translations } from '../../i18n/translate.js';
import { describeConditions, matchingIds } from '../../query/match.js';
import { conditionsInput } from '../../query/schema.js';
import { type Candidate, pick, pickedFor } from '../../question.js';
import { Refusal } from '../../refusal.js';
import { TEXTS } from '../../texts.js';
import { writableTable } from '../access.js';
import { describeChanges, recordName, summarise, titleOf } from '../card.js';
import { isNumeric } from '../column-types.js';
import { changeRecord, deleteRecord, isShared, lockRecord } from '../records.js';
import { idOf, readRow } from '../rows.js';
import type { Row, Table } from '../table.js';
import { assignmentNotices } from './assignments.js';
import { tryDelete } from './delete-request.js';
import { listed } from './lists.js';
import { totalOf } from './sums.js';

const MAX_BULK_RECORDS = 500;

const selection = z.object({
  table: z.string(),
  ids: z.array(textInput).max(MAX_BULK_RECORDS).nullish(),
  where: conditionsInput.nullish().describe('If the ids are not known'),
  all: z.boolean().nullish().describe('True if every match is meant. Otherwise the user picks one'),
});

const assignment = z.object({
  column: z.string(),
  value: textInput.nullable(),
  op: z.enum(['add', 'subtract']).nullish().describe('To raise or lower a number, such as stock, by value'),
});
type Assignment = z.infer<typeof assignment>;

export const changeRecords = defineAction({
  name: 'change_records',
  description:
    'Corrects saved records. Set only what changes. Code derives the rest of gross, net and tax; a new rate alone keeps the gross.',
  input: selection.extend({ set: z.array(assignment).min(1) }),
  roles: ROLES,
  risk: 'write',
  keyNeeds: 'any_table',
  async run(ctx, input) {
    const { table, rows } = await select(ctx, input);
    const values = withoutDerived(ctx, table, valuesOf(input.set));
    const changed: { row: Row; after: Row; lines: string[] }[] = [];
    const notices: Notice[] = [];
    for (const row of rows) {
      const after = await changeRecord(ctx, table, row, { ...values, ...stepsOf(table, row, input.set) });
      const lines = await describeChanges(ctx, table, row, after);
      if (lines.length > 0) changed.push({ row, after, lines });
      notices.push(...(await assignmentNotices(ctx, table, row, after)));
    }
    const [first, second] = changed;
    if (!first) throw Refusal.plain('invalid', say(ctx.actor.locale, TEXTS.cards.sameAlready));
    const lines = second
      ? await listed(ctx, changed, async ({ row, lines }) => `${await bullet(ctx, table, row)} (${lines.join('; ')})`)
      : [(await titleOf(ctx, table, first.row)) ?? '', ...first.lines];
    const touched = changed.map(({ row }) => row);
    const notes = second ? [] : await table.hooks?.notes?.(ctx, table, first.after);
    return {
      ...describe(ctx, table, input, touched, {
        done: TEXTS.cards.changed,
        proposal: TEXTS.cards.change,
        lines,
        notes,
      }),
      approver: second && 'asker',
      notices,
    };
  },
  amounts: (ctx, { table, set }) => amountsChanged(ctx, writableTable(ctx.catalog, ctx.actor, table), valuesOf(set)),
});

export const deleteRecords = defineAction({
  name: 'delete_records',
  description: 'Deletes saved records.',
  input: selection,
  roles: ROLES,
  risk: 'approval',
  keyNeeds: 'any_table',
  async run(ctx, input) {
    const { table, rows } = await select(ctx, input);
    const lines = await listed(ctx, rows, (row) => bullet(ctx, table, row));
    const awaitsAdmin = isShared(ctx, table) && ctx.actor.role !== 'admin' && !ctx.isApproved;
    for (const row of rows) await (awaitsAdmin ? tryDelete : deleteRecord)(ctx, table, row);
    const [only, other] = rows;
    const notes = only && !other ? await table.hooks?.notes?.(ctx, table, only) : [];
    return {
      ...describe(ctx, table, input, rows, { done: TEXTS.cards.deleted, proposal: TEXTS.cards.delete, lines, notes }),
      approver: isShared(ctx, table) ? 'admin' : 'asker',
    };
  },
});

function valuesOf(set: Assignment[]): Row {
  return Object.fromEntries(set.map(({ column, value }) => [column, value]));
}

/** The numbers that go up or down. The row is locked, so two sales at once both count. */
function stepsOf(table: Table, row: Row, set: Assignment[]): Row {
  const steps: Row = {};
  for (const { column: key, value, op } of set.filter((each) => each.op)) {
    const column = table.columns.find((each) => each.key === key);
    const step = String(totalOf(value));
    if (!column || !isNumeric(column) || !/^\d{1,15}(\.\d{1,10})?$/.test(step)) {
      throw new Refusal('invalid', `${op} takes a number column, and a plain number without a sign.`, key);
    }
    steps[key] = new Exact(String(steps[key] ?? row[key] ?? 0)).plus(op === 'add' ? step : `-${step}`).toFixed();
  }
  return steps;
}

/** Several matches are never narrowed by a guess, such as the newest: the person picks. */
async function select(ctx: ActionContext, input: z.infer<typeof selection>): Promise<{ table: Table; rows: Row[] }> {
  const table = writableTable(ctx.catalog, ctx.actor, input.table);
  const limit = input.all ? MAX_BULK_RECORDS + 1 : MAX_ALTERNATIVES + 1;
  const ids = input.ids?.length
    ? [...new Set(input.ids.map((id) => id.replace(/^#/, '')))]
    : await matchingIds(ctx, table, input.where ?? [], 'write', limit);
  if (ids.length === 0) throw new Refusal('not_found', `No record of ${table.key} that you may change matches.`);
  if (ids.length > MAX_BULK_RECORDS)
    throw new Refusal('limit', `One change takes ${MAX_BULK_RECORDS} records at most.`);
  const rows: Row[] = [];
  for (const id of ids) rows.push(await lockRecord(ctx, table, id));
  if (!input.all && rows.length === 1) rows.push(...(await rivalsInView(ctx, table, rows)));
  const subject = { key: `record:${table.key}`, label: say(ctx.actor.locale, table.label) };
  // A pick stands even when one match is left, since that one may not be the record that was picked.
  if (input.all || (rows.length === 1 && !pickedFor(ctx, subject))) return { table, rows };

  const candidates: Candidate[] = [];
  for (const row of rows) {
    const id = idOf(table, row);
    candidates.push({
      id,
      title: recordName(ctx.actor.locale, table, id),
      description: await summarise(ctx, table, row),
    });
  }
  const picked = pick(ctx, subject, candidates);
  return { table, rows: rows.filter((row) => idOf(table, row) === picked) };
}

/** "Make that 45" under a card of several records names none of them, whichever the model took. */
async function rivalsInView(ctx: ActionContext, table: Table, [row = {}]: Row[]): Promise<Row[]> {
  const ids = ctx.inView?.records.flatMap((record) => (record.table === table.key ? record.id : [])) ?? [];
  const tokensOf = (text: string): string[] =>
    (fold(text).match(/[\p{L}\p{M}]{3,}|\d+(\.\d+)?/gu) ?? []).map((each) => String(Number(each) || each));
  const said = new Set(tokensOf(ctx.inView?.words.replace(/(\d),(\d)/g, '$1.$2') ?? ''));
  const own = table.columns.filter(
    (column) => (column.type === 'text' || isNumeric(column)) && column.key !== table.currencyColumn,
  );
  const isNamed = own.flatMap(({ key }) => tokensOf(String(row[key] ?? ''))).some((token) => said.has(token));
  if (isNamed || !ids.includes(idOf(table, row))) return [];
  const rivals: Row[] = [];
  for (const id of ids.filter((each) => each !== idOf(table, row)))
    rivals.push(...[(await readRow(ctx, table, 'write', id)) ?? []].flat());
  return rivals;
}

async function bullet(ctx: ActionContext, table: Table, row: Row): Promise<string> {
  return `• #${idOf(table, row)} ${await summarise(ctx, table, row)}`;
}

function describe(
  ctx: ActionContext,
  table: Table,
  input: z.infer<typeof selection>,
  rows: Row[],
  { done, proposal, lines, notes }: Record<'done' | 'proposal', Translations> & Pick<Card, 'lines' | 'notes'>,
): { data: unknown; card: Card; records: { table: string; id: string }[] } {
  const { locale } = ctx.actor;
  const ids = rows.map((row) => idOf(table, row));
  const [only, other] = ids;
  const what =
    only && !other
      ? recordName(locale, table, only)
      : say(locale, TEXTS.cards.records, { table: say(locale, table.label), count: ids.length });
  const conditions = other && !input.ids?.length ? describeConditions(ctx, table, input.where ?? []) : '';
  return {
    data: { table: table.key, count: ids.length, ids: ids.slice(0, MAX_ALTERNATIVES) },
    records: ids.slice(0, MAX_ALTERNATIVES).map((id) => ({ table: table.key, id })),
    card: {
      done: say(locale, done, { what }),
      proposal: say(locale, proposal, { what }),
      lines: [conditions, ...lines].filter(Boolean),
      notes,
    },
  };
}
