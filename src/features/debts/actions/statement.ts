// A customer's account, for the business's own people.
import { z } from 'zod';
import { defineAction, textInput } from '../../../core/actions/action.js';
import { ROLES } from '../../../core/auth/actor.js';
import { formatDate, formatMoney } from '../../../core/i18n/format.js';
import { say } from '../../../core/i18n/translate.js';
import { oneLine } from '../../../core/tables/display.js';
import { TEXTS as CORE_TEXTS } from '../../../core/texts.js';
import { seesAllDebts } from '../balances.js';
import { customerName } from '../card.js';
import { findCustomer } from '../customers.js';
import { type StatementEntry, statementOf } from '../statement.js';
import { TEXTS } from '../texts.js';
import { headingOf, MAX_LISTED } from './owed.js';

const KINDS = {
  invoice: TEXTS.statement.invoice,
  credit_sale: TEXTS.tables.creditSale,
  credit_note: TEXTS.statement.creditNote,
  payment: TEXTS.statement.payment,
  refund: TEXTS.statement.refund,
};

export const entryRow = z.object({
  date: z.string(),
  kind: z.enum(Object.keys(KINDS)),
  text: z.string().nullable().describe("An invoice's number, or what was sold"),
  currency: z.string(),
  amount: z.string().describe('A payment is negative'),
  balance: z.string(),
});

export const showAccount = defineAction({
  name: 'show_customer_account',
  description: "One customer's debts and payments, with the balance after each.",
  input: z.object({ customer: textInput }),
  roles: ROLES,
  risk: 'read',
  reads: () => ['invoice', 'credit_sale', 'revenue'],
  isForChat: true,
  async run(ctx, { customer }) {
    const { locale } = ctx.actor;
    const id = await findCustomer(ctx, customer);
    const entries = await statementOf(ctx, id);
    const subject = await customerName(ctx, id);
    const count = entries.length - MAX_LISTED;
    const lines = [
      headingOf(ctx, TEXTS.statement.title, { isOwn: !seesAllDebts(ctx, 'revenue'), subject }),
      ...(count > 0 ? [say(locale, CORE_TEXTS.cards.more, { count })] : []),
      ...entries.slice(-MAX_LISTED).map((entry) => `• ${describeEntry(entry, locale)}`),
      ...(entries.length === 0 ? [say(locale, TEXTS.reports.nothing)] : []),
    ];
    return {
      // What was sold may be a private column.
      data: ctx.forModel ? entries.slice(-MAX_LISTED).map(({ text: _, ...entry }) => entry) : entries,
      answer: { text: lines.join('\n'), isFinal: true },
      foreignText: true,
    };
  },
});

export function nameEntry({ kind, text }: StatementEntry, locale: string): string {
  return oneLine([say(locale, KINDS[kind]), text].filter(Boolean).join(' '));
}

export function describeEntry(entry: StatementEntry, locale: string): string {
  const { date, currency, amount, balance } = entry;
  const [moved, after] = [amount, balance].map((each) => formatMoney(each, currency, locale));
  return `${formatDate(date, locale)} · ${nameEntry(entry, locale)} · ${moved} → *${after}*`;
}
