// Setting and changing a recurring expense or invoice. The record is tried out first, so that what cannot be saved is
// refused while someone is there to mend it.
import { z } from 'zod';
import { type ActionContext, defineAction, type Outcome, textInput } from '../../../core/actions/action.js';
import type { Amount } from '../../../core/actions/amounts.js';
import { ROLES } from '../../../core/auth/actor.js';
import { inSavepoint } from '../../../core/db/savepoint.js';
import { formatMoney } from '../../../core/i18n/format.js';
import { say } from '../../../core/i18n/translate.js';
import { Refusal } from '../../../core/refusal.js';
import { readableTable, writableTable } from '../../../core/tables/access.js';
import { titleOf } from '../../../core/tables/card.js';
import { oneLine } from '../../../core/tables/display.js';
import { prepareRecord, withoutNulls } from '../../../core/tables/records.js';
import { readRow } from '../../../core/tables/rows.js';
import type { Row } from '../../../core/tables/table.js';
import { TEXTS as CORE_TEXTS } from '../../../core/texts.js';
import { addDraft } from '../../invoices/index.js';
import { ownerOfNew } from '../actions.js';
import type { Rule } from '../rule.js';
import { TEXTS } from '../texts.js';
import { describeTiming } from '../timing.js';
import { ACTIONS, type Entry, type Kind, kindOf, nameOf } from './entry.js';
import { findRecurring } from './list.js';
import { type Planned, plan, replan, timingInput } from './timing.js';

const MAX_LINES = 20;
const FOR_PEOPLE = { roles: ROLES, risk: 'write', keyNeeds: 'a_person', isForChat: true } as const;

const words = z.string().trim().min(1).max(200);
const taxRate = textInput.nullish().describe('Fraction, only if said');
const currency = z.string().nullish().describe('ISO code');
const expenseInput = z.object({
  description: words,
  gross_amount: textInput,
  currency,
  tax_rate: taxRate,
  category: z.string().nullish().describe('Such as rent'),
  vendor: words.nullish(),
  payment_method: z.string().nullish().describe('Only if said, such as cash'),
});
const linesInput = z
  .array(z.object({ description: words, quantity: textInput.nullish(), unit_price: textInput, tax_rate: taxRate }))
  .min(1)
  .max(MAX_LINES);

export const scheduleExpense = defineAction({
  ...FOR_PEOPLE,
  name: 'schedule_expense',
  description: 'Sets a recurring expense, such as rent. It is saved on each date.',
  input: expenseInput.extend({ when: timingInput }),
  run: (ctx, { when, ...values }) => save(ctx, 'expense', { values: values as Row }, plan(ctx, when)),
  amounts: (_ctx, { gross_amount }) => [gross_amount],
});

export const scheduleInvoice = defineAction({
  ...FOR_PEOPLE,
  name: 'schedule_invoice',
  description: 'Sets a recurring invoice to a customer. It is drafted on each date.',
  input: z.object({
    customer: textInput.describe('Name or #id'),
    lines: linesInput,
    currency,
    prices_include_tax: z.boolean().nullish().describe('Only if the user said net or gross'),
    when: timingInput,
  }),
  run: (ctx, { when, lines, ...values }) =>
    save(ctx, 'invoice', { values: values as Row, lines: lines as Row[] }, plan(ctx, when)),
  amounts: (_ctx, { lines }) => pricesIn(lines),
});

export const changeRecurring = defineAction({
  ...FOR_PEOPLE,
  name: 'change_recurring',
  description: 'Changes a recurring expense or invoice from its next date on. Give only what changes.',
  input: z.object({
    id: z.int32(),
    when: timingInput.nullish(),
    expense: expenseInput.extend({ description: words.nullish(), gross_amount: textInput.nullish() }).nullish(),
    lines: linesInput.nullish().describe('All lines of an invoice'),
  }),
  async run(ctx, { id, when, expense, lines }) {
    const schedule = await findRecurring(ctx, id);
    const kind = kindOf(schedule.wish) as Kind;
    const stray = kind === 'expense' ? lines : Object.values(expense ?? {}).some(Boolean);
    if (stray)
      throw new Refusal('invalid', `#${id} is an ${kind}. Give "expense" for an expense, "lines" for an invoice.`);
    const { input } = schedule.wish as unknown as { input: Entry };
    const entry = { values: { ...input.values, ...given(expense) }, lines: (lines as Row[] | null) ?? input.lines };
    const planned = { rule: schedule.rule as unknown as Rule, next: { day: schedule.day, at: schedule.dueAt } };
    return save(ctx, kind, entry, when ? replan(ctx, planned, when) : planned, id);
  },
  amounts: (_ctx, { expense, lines }) => [expense?.gross_amount, ...pricesIn(lines ?? [])],
});

async function save(
  ctx: ActionContext,
  kind: Kind,
  asked: Entry,
  { rule, next }: Planned,
  id?: number,
): Promise<Outcome> {
  const { tx, actor } = ctx;
  const { locale, timezone } = actor;
  const { entry, subject, record } = await TRIALS[kind](ctx, {
    values: given(asked.values),
    lines: asked.lines?.map(given),
  });
  const title = `${oneLine(subject)} · ${formatMoney(String(record.gross_amount), String(record.currency), locale)}`;
  const wish = { action: ACTIONS[kind], input: entry };
  const data = { ...JSON.parse(JSON.stringify({ rule, wish })), title, day: next.day, dueAt: next.at };
  const saved = await (id
    ? tx.schedule.update({ where: { id }, data })
    : tx.schedule.create({ data: { ...data, userId: await ownerOfNew(ctx), timezone } }));
  const what = say(locale, nameOf(saved));
  const timing = describeTiming(actor, rule, next.at);
  return {
    data: { schedule_id: saved.id, when: timing.join(' · ') },
    card: {
      done: say(locale, CORE_TEXTS.cards.saved, { what: `${what} #${saved.id}` }),
      proposal: say(locale, CORE_TEXTS.cards.save, { what }),
      lines: [title, ...timing],
      notes: [`_${say(locale, kind === 'expense' ? TEXTS.recurring.expenseHint : TEXTS.recurring.invoiceHint)}_`],
    },
  };
}

/** `entry` has what was looked up or asked, so that no date has to ask again. */
type Trial = (ctx: ActionContext, entry: Entry) => Promise<{ entry: Entry; subject: string; record: Row }>;

const TRIALS: Record<Kind, Trial> = {
  async expense(ctx, { values }) {
    const record = await prepareRecord(ctx, writableTable(ctx.catalog, ctx.actor, 'expense'), { values });
    const subject = [record.description, record.vendor].filter(Boolean).join(' · ');
    return { entry: { values: { ...values, currency: String(record.currency) } }, subject, record };
  },
  async invoice(ctx, { values, lines = [] }) {
    const trial = (): Promise<Row> => addDraft({ ...ctx, edits: [] }, values, lines);
    const record = await inSavepoint(ctx.tx, trial, () => false);
    const customers = readableTable(ctx.catalog, ctx.actor, 'customer');
    const customer = await titleOf(
      ctx,
      customers,
      (await readRow(ctx, customers, 'read', String(record.customer))) ?? {},
    );
    const settled = {
      customer: `#${record.customer}`,
      currency: String(record.currency),
      prices_include_tax: record.prices_include_tax === true,
    };
    const subject = [customer, lines[0]?.description].filter(Boolean).join(' · ');
    return { entry: { values: settled, lines }, subject, record };
  },
};

/** A model gives a null for everything that was not said. */
function given(values: object | null | undefined): Row {
  return withoutNulls(JSON.parse(JSON.stringify(values ?? {})));
}

function pricesIn(lines: z.infer<typeof linesInput>): Amount[] {
  return lines.map(({ unit_price }) => unit_price);
}
