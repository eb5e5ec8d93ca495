// Money to a supplier ahead of their bill. It is credit with them, which that bill then uses.
import { z } from 'zod';
import { defineAction, textInput } from '../../core/actions/action.js';
import { ROLES } from '../../core/auth/actor.js';
import { say } from '../../core/i18n/translate.js';
import { writableTable } from '../../core/tables/access.js';
import { recordName, summarise } from '../../core/tables/card.js';
import { parseValue } from '../../core/tables/values.js';
import { TEXTS as CORE_TEXTS } from '../../core/texts.js';
import {
  dayOfPayment,
  describeBalance,
  lockParty,
  partyOf,
  refundCredit,
  settleDebts,
  settleWith,
} from '../debts/index.js';
import { askWhetherBooked, isFree, likePayments } from './earlier-payments.js';
import { supplierMeant } from './suppliers.js';
import { BILL } from './table.js';
import { TEXTS } from './texts.js';

export const payDeposit = defineAction({
  name: 'pay_supplier_deposit',
  description: 'Books money that was paid to a supplier ahead of their bill, or that they paid it back.',
  input: z.object({
    supplier: z.string().trim().min(1).max(200),
    amount: textInput.refine((amount) => Number(amount) > 0, 'Not above zero'),
    is_refund: z.boolean().nullish(),
    currency: z.string().toUpperCase().nullish(),
    date: z.string().nullish().describe('YYYY-MM-DD'),
    payment_method: z.string().nullish(),
  }),
  roles: ROLES,
  risk: 'write',
  keyNeeds: { table: BILL },
  isForChat: true,
  amounts: (_ctx, { amount }) => [amount],
  async run(ctx, { supplier, currency, payment_method: method, is_refund: isRefund, ...input }) {
    const { locale } = ctx.actor;
    const expense = writableTable(ctx.catalog, ctx.actor, 'expense');
    const amount = String(parseValue({ key: 'amount', label: 'amount', type: 'money' }, input.amount, ctx.actor));
    const date = dayOfPayment(ctx, input.date);
    const whose = { vendor: await supplierMeant(ctx, supplier), currency: currency ?? ctx.business.currency };
    const party = partyOf('expense', whose);
    await lockParty(ctx, party);
    const like = await likePayments(ctx, whose, { amount, since: date, date, isCash: method === 'cash' });
    const free = isRefund ? [] : like.filter((row) => isFree(ctx, row));
    const booked = await askWhetherBooked(ctx, free, say(locale, TEXTS.payments.another));
    const [row = {}] = await (booked
      ? settleWith(ctx, party, booked, { debts: [] })
      : (isRefund ? refundCredit : settleDebts)(ctx, party, { amount, date, method, debts: [] }));
    return {
      data: { expense_id: row.id },
      records: [{ table: expense.key, id: String(row.id) }],
      card: {
        done: say(locale, CORE_TEXTS.cards.saved, { what: recordName(locale, expense, String(row.id)) }),
        proposal: say(locale, CORE_TEXTS.cards.save, { what: say(locale, expense.label) }),
        lines: [await summarise(ctx, expense, row), await describeBalance(ctx, party)],
      },
    };
  },
});
