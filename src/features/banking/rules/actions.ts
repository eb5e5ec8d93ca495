// Stating, listing and removing rules.
import { z } from 'zod';
import { type ActionContext, defineAction, textInput } from '../../../core/actions/action.js';
import type { Command } from '../../../core/agent/assistant.js';
import { sql } from '../../../core/db/sql.js';
import { idAfter, keywords } from '../../../core/i18n/keywords.js';
import { say } from '../../../core/i18n/translate.js';
import { pick } from '../../../core/question.js';
import { Refusal } from '../../../core/refusal.js';
import { readableTable, writableTable } from '../../../core/tables/access.js';
import { oneLine } from '../../../core/tables/display.js';
import { deleteRecord, lockRecord } from '../../../core/tables/records.js';
import { readRows, updateRow } from '../../../core/tables/rows.js';
import { tableName } from '../../../core/tables/sql.js';
import { builtInTable, type Table } from '../../../core/tables/table.js';
import { TEXTS as CORE_TEXTS } from '../../../core/texts.js';
import {
  applyRate,
  assumedRate,
  categoriesOf,
  categoryNamed,
  describeRate,
  isOpenDay,
  OWN_TRANSFER,
  outsideProfit,
  parseRate,
} from '../../money/index.js';
import { lineTable, linkColumn, linkKey, links, SIDES, type Side } from '../names.js';
import { covers, type Named, payeeOf, payeeWords } from './payee.js';
import { readRules, saveRule, type Verdict } from './store.js';
import { ruleTable } from './table.js';
import { TEXTS } from './texts.js';

const MAX_LISTED = 50;

/** A record that came from a statement. */
interface Booked {
  id: number;
  payee: string;
  category: string | null;
}

export const setRule = defineAction({
  name: 'set_rule',
  description:
    "Says which category or tax a payee's bank lines get from now on, and mends the tax that was assumed on earlier ones.",
  input: z.object({
    payee: z.string().trim().max(200).nullish().describe('Null if only the category was said, as in "this rent"'),
    side: z.enum(SIDES).nullish().describe('expense, unless the money comes in'),
    category: z.string().nullish(),
    tax_rate: textInput.nullish().describe('Such as 0.07, or 0 for none'),
  }),
  roles: ['admin'],
  risk: 'write',
  isForChat: true,
  async run(ctx, input) {
    const { locale } = ctx.actor;
    const side = input.side ?? 'expense';
    const table = writableTable(ctx.catalog, ctx.actor, side);
    const named = input.category ? categoryNamed(table, input.category).key : undefined;
    const taxRate = input.tax_rate ? parseRate(ctx.actor, input.tax_rate) : undefined;
    if (!named && !taxRate) throw new Refusal('invalid', 'A rule needs a category or a tax_rate.', 'category');

    const booked = await readBooked(ctx, table);
    const payee = input.payee || payeeIn(ctx, booked, named);
    const name = payeeWords(payee);
    const theirs = booked.filter((record) => covers(name, payeeWords(record.payee)));
    const [usual, other] = new Set(theirs.flatMap(({ category }) => category ?? []));
    const rule = await saveRule(ctx, side, payee, { category: named ?? (other ? undefined : usual), taxRate });
    const count = await mend(ctx, table, theirs, rule);
    const lines = [describeRule(ctx, { ...rule, side, payee })];
    if (count > 0) lines.push(say(locale, TEXTS.rules.mended, { count }));
    return {
      data: { payee, side, category: rule.category, tax_rate: rule.taxRate, mended: count },
      card: { done: say(locale, TEXTS.rules.saved), proposal: say(locale, TEXTS.rules.save), lines },
      foreignText: !input.payee,
    };
  },
});

export const listRules = defineAction({
  name: 'list_rules',
  description: "The rules that give a payee's bank lines their category and tax.",
  input: z.object({ payee: z.string().nullish().describe('Only those with this name') }),
  roles: ['admin', 'viewer'],
  risk: 'read',
  isForChat: true,
  async run(ctx, { payee }) {
    const { locale } = ctx.actor;
    readableTable(ctx.catalog, ctx.actor, ruleTable(ctx.catalog).key);
    const found = (await readRules(ctx)).filter((rule) => !payee || covers(payeeWords(payee), payeeWords(rule.payee)));
    const rules = found.slice(0, MAX_LISTED);
    const lines = [
      ...rules.map((rule) => `#${rule.id} ${describeRule(ctx, rule)}`),
      ...(found.length > rules.length ? [say(locale, TEXTS.rules.more, { count: found.length - rules.length })] : []),
      say(locale, rules[0] ? TEXTS.rules.howToRemove : TEXTS.rules.none, { id: String(rules[0]?.id) }),
    ];
    const data = rules.map(({ taxRate, ...rule }) => ({ ...rule, tax_rate: taxRate }));
    return { data, answer: { text: lines.join('\n') }, foreignText: true };
  },
});

export const removeRule = defineAction({
  name: 'remove_rule',
  description: 'Removes a rule. Records stay as they are.',
  input: z.object({ id: z.int32() }),
  roles: ['admin'],
  risk: 'write',
  isForChat: true,
  async run(ctx, { id }) {
    const { locale } = ctx.actor;
    const table = ruleTable(ctx.catalog);
    const row = await lockRecord(ctx, table, String(id));
    await deleteRecord(ctx, table, row);
    const lines = [oneLine(String(row.payee))];
    return {
      data: { id },
      card: { done: say(locale, TEXTS.rules.removed), proposal: say(locale, TEXTS.rules.remove), lines },
    };
  },
});

export const rulesCommand: Command = {
  names: keywords(TEXTS.commands.rulesName),
  help: TEXTS.commands.rules,
  section: 'admin',
  read(text) {
    const id = idAfter(CORE_TEXTS.commands.factsForget, text);
    return id === undefined
      ? { action: listRules.name, input: { payee: text } }
      : { action: removeRule.name, input: { id } };
  },
};

async function readBooked({ tx, catalog }: ActionContext, table: Table): Promise<Booked[]> {
  const rows = await tx.$queryRaw<(Named & Omit<Booked, 'payee'>)[]>`
    SELECT t.id::int, t.category, l.party, l.text
    FROM ${tableName(table)} t JOIN ${tableName(lineTable(catalog))} l ON l.id = ${linkColumn(table, 'bank_line')}
    ORDER BY t.id DESC`;
  return rows.map(({ id, category, ...line }) => ({ id, category, payee: payeeOf(line) }));
}

/** Who "this rent" is paid to. Of several, the person picks one. */
function payeeIn(ctx: ActionContext, booked: Booked[], category: string | undefined): string {
  const payees = new Set(booked.flatMap((record) => (record.category === category && record.payee) || []));
  const [only, other] = payees;
  if (!only) throw new Refusal('invalid', 'payee is needed. Ask for it.', 'payee');
  if (!other) return only;
  const candidates = [...payees].map((payee) => ({ id: payee, title: oneLine(payee), description: '' }));
  return pick(ctx, { key: 'payee', label: say(ctx.actor.locale, TEXTS.table.payee) }, candidates);
}

/** Changes only what nobody has stated: an assumed rate, and a category that is marked for review. */
async function mend(ctx: ActionContext, table: Table, records: Booked[], rule: Verdict): Promise<number> {
  // A transfer has a second half, which would be left behind.
  const ids = records.flatMap(({ id, category }) => (category === OWN_TRANSFER.key ? [] : id));
  let count = 0;
  const where = sql`t.id = ANY(${ids}::bigint[]) AND ${isOpenDay(sql`t.date`)}`;
  for (const before of await readRows(ctx, table, 'write', where, sql`ORDER BY t.id`)) {
    const { category } = rule;
    const isOpen = category && before[linkKey(table, 'needs_review')] === 'category';
    let row = isOpen
      ? await updateRow(ctx, table, before, { category, ...links(table, { needs_review: null }) })
      : before;
    const stated = outsideProfit(table).includes(String(row.category)) ? null : rule.taxRate;
    if (row.tax_assumed && (stated || row.category !== before.category)) {
      row = await applyRate(ctx, table, row, stated ?? assumedRate(ctx, table, row.category), !stated);
    }
    if (row !== before) count++;
  }
  return count;
}

function describeRule(
  { actor: { locale }, catalog }: ActionContext,
  rule: Verdict & { side: Side; payee: string },
): string {
  const label = categoriesOf(builtInTable(catalog, rule.side)).find(({ key }) => key === rule.category)?.label;
  const parts = [label && say(locale, label), rule.taxRate && describeRate(locale, rule.taxRate)];
  const payee = say(locale, rule.side === 'expense' ? TEXTS.rules.to : TEXTS.rules.from, {
    payee: oneLine(rule.payee),
  });
  return `${payee}: ${parts.filter(Boolean).join(', ')}`;
}
