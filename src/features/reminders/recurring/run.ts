// What happens on each date of a recurring expense or invoice. Only a schedule calls these.

import { z } from 'zod';
import { type ActionContext, type Card, defineAction, type Result } from '../../../core/actions/action.js';
import { reasonFor } from '../../../core/actions/results.js';
import { runAction } from '../../../core/actions/runner.js';
import { ROLES } from '../../../core/auth/actor.js';
import { say } from '../../../core/i18n/translate.js';
import { Question } from '../../../core/question.js';
import { Refusal } from '../../../core/refusal.js';
import { writableTable } from '../../../core/tables/access.js';
import { describeRecord, recordName } from '../../../core/tables/card.js';
import type { Row, Table } from '../../../core/tables/table.js';
import { TEXTS as CORE_TEXTS } from '../../../core/texts.js';
import { addRecurringExpense } from '../../banking/index.js';
import { addDraft } from '../../invoices/index.js';
import { TEXTS } from '../texts.js';
import { ACTIONS } from './entry.js';

const row = z.record(z.string(), z.union([z.string(), z.number(), z.boolean(), z.null()]));
const SCHEDULED = {
  input: z.object({ values: row, lines: z.array(row).default([]), date: z.iso.date(), schedule_id: z.int32() }),
  roles: ROLES,
  risk: 'write',
  keyNeeds: 'a_person',
  isForChat: true,
} as const;

export const bookRecurringExpense = defineAction({
  ...SCHEDULED,
  name: ACTIONS.expense,
  description: 'Saves a recurring expense for one date, unless that money is in the books already.',
  async run(ctx, { values, date, schedule_id }) {
    const { row, table, wasKnown } = await orLeftOut(ctx, async () => {
      const table = writableTable(ctx.catalog, ctx.actor, 'expense');
      return { table, ...(await addRecurringExpense(ctx, table, { ...values, date }, schedule_id)) };
    });
    const id = String(row.id);
    return { data: { id }, records: [{ table: table.key, id }], card: await cardOf(ctx, table, row, wasKnown) };
  },
});

export const draftRecurringInvoice = defineAction({
  ...SCHEDULED,
  name: ACTIONS.invoice,
  description: 'Drafts a recurring invoice for one date, and asks for the tap that issues it.',
  async run(ctx, { values, lines, date }) {
    const draft = await orLeftOut(ctx, () => addDraft(ctx, { ...values, date }, lines));
    const card = await cardOf(ctx, writableTable(ctx.catalog, ctx.actor, 'invoice'), draft, false);
    return { data: {}, card, plan: { id: String(draft.id), card } };
  },
  // The draft is committed first, so it stays whatever becomes of the tap.
  async complete({ app, actor, request, transact }, { id, card }: { id: string; card: Card }): Promise<Result> {
    const once = request.once && { ...request.once, key: 'issue' };
    const issuing = { action: 'issue_invoice', input: { invoice: `#${id}` }, at: Date.now(), once };
    const result = await transact((tx) => runAction(tx, app, actor, issuing));
    const records = [{ table: 'invoice', id }];
    const saved = `✅ *${card.done}*`;
    if (result.status === 'waiting') {
      return { ...result, reply: { ...result.reply, text: `${saved}\n\n${result.reply.text}`, records } };
    }
    const text = [saved, ...card.lines, '', result.status === 'refused' ? reasonFor(actor, result) : result.text].join(
      '\n',
    );
    return { status: 'done', data: { id }, text, wrote: true, records, foreignText: false };
  },
});

/** The schedule has moved on, so a date that is refused, as in a closed period, is told of once and not tried again. */
async function orLeftOut<T>({ actor }: ActionContext, work: () => Promise<T>): Promise<T> {
  try {
    return await work();
  } catch (error) {
    if (!(error instanceof Refusal) || error instanceof Question) throw error;
    throw Refusal.plain(error.code, say(actor.locale, TEXTS.recurring.leftOut, { reason: reasonFor(actor, error) }));
  }
}

async function cardOf(ctx: ActionContext, table: Table, record: Row, wasKnown: boolean): Promise<Card> {
  const { locale } = ctx.actor;
  const what = recordName(locale, table, String(record.id));
  return {
    done: say(locale, wasKnown ? TEXTS.recurring.countedOnce : CORE_TEXTS.cards.saved, { what }),
    proposal: say(locale, CORE_TEXTS.cards.save, { what: say(locale, table.label) }),
    lines: await describeRecord(ctx, table, record),
  };
}
