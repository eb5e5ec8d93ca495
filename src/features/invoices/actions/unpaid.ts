// The unpaid invoices.
import { z } from 'zod';
import { defineAction, textInput } from '../../../core/actions/action.js';
import { ROLES } from '../../../core/auth/actor.js';
import { formatDate, formatMoney } from '../../../core/i18n/format.js';
import { Exact } from '../../../core/i18n/numerals.js';
import { say } from '../../../core/i18n/translate.js';
import { readableTable, rowScopeOf } from '../../../core/tables/access.js';
import { today } from '../../../core/tables/context.js';
import { listHeading, oneLine } from '../../../core/tables/display.js';
import { TEXTS as CORE_TEXTS } from '../../../core/texts.js';
import { findCustomer } from '../../debts/index.js';

import { type OpenInvoice, openInvoices } from '../payments.js';
import { TEXTS } from '../texts.js';

const MAX_LISTED = 30;
const MAX_IN_MIND = 10;

export const listUnpaid = defineAction({
  name: 'list_unpaid',
  description: 'Unpaid invoices with their due dates and totals. It leaves out sales on credit.',
  input: z.object({ customer: textInput.nullish(), overdue_only: z.boolean().nullish() }),
  roles: ROLES,
  risk: 'read',
  reads: () => ['invoice', 'revenue'],
  keyNeeds: { table: 'invoice' },
  async run(ctx, { customer, overdue_only }) {
    const { locale } = ctx.actor;
    const isOwn = rowScopeOf(ctx.actor, readableTable(ctx.catalog, ctx.actor, 'invoice'), 'read') === 'own';
    const isOverdue = ({ dueDate }: OpenInvoice): boolean => dueDate !== null && dueDate < today(ctx);
    const wanted = customer ? await findCustomer(ctx, customer) : undefined;
    const open = (await openInvoices(ctx)).filter(
      (each) => (!wanted || each.customerId === wanted) && (!overdue_only || isOverdue(each)),
    );
    const shown = open.slice(0, MAX_LISTED);
    const hidesNames = ctx.catalog.get('customer')?.columns.some((each) => each.key === 'name' && each.private);
    const nameOf = (each?: OpenInvoice): string | undefined =>
      ctx.forModel && hidesNames ? `#${each?.customerId}` : each?.customer;
    const totals = totalsOf(open);
    const lines = shown.map((each) => {
      const due =
        each.dueDate &&
        say(locale, isOverdue(each) ? TEXTS.unpaid.late : TEXTS.unpaid.due, { date: formatDate(each.dueDate, locale) });
      return `• ${[oneLine(each.customer), formatMoney(each.outstanding, each.currency, locale), each.number, due].filter(Boolean).join(' · ')}`;
    });
    if (open.length > shown.length)
      lines.push(say(locale, CORE_TEXTS.cards.more, { count: open.length - shown.length }));
    const sums = totals.map(({ currency, outstanding }) => formatMoney(outstanding, currency, locale));
    if (open.length > 1) lines.push(`*${say(locale, TEXTS.unpaid.total)}: ${sums.join(' + ')}*`);
    const subject = [
      say(locale, overdue_only ? TEXTS.unpaid.overdue : TEXTS.unpaid.title),
      isOwn && say(locale, TEXTS.unpaid.own),
      customer && oneLine(customer),
    ];
    const basis = listHeading(locale, subject.filter(Boolean).join(' · '), open.length);
    const debtors = [...new Set(shown.map((each) => each.customerId))].map((id) =>
      open.filter((each) => each.customerId === id),
    );
    return {
      data: {
        count: open.length,
        totals,
        by_customer: debtors.map((own) => ({ customer: nameOf(own[0]), totals: totalsOf(own) })),
        invoices: shown.map((each) => ({
          ...each,
          id: undefined,
          customer: nameOf(each),
          customerId: undefined,
          overdue: isOverdue(each),
        })),
      },
      answer: { basis, text: [basis, ...lines].join('\n') },
      records: shown.length <= MAX_IN_MIND ? shown.map(({ id }) => ({ table: 'invoice', id })) : [],
      // Any colleague may have written a customer's name.
      foreignText: shown.length > 0,
    };
  },
});

function totalsOf(invoices: OpenInvoice[]): { currency: string; outstanding: string }[] {
  return [...new Set(invoices.map((each) => each.currency))].map((currency) => ({
    currency,
    outstanding: Exact.sum(
      ...invoices.flatMap((each) => (each.currency === currency ? each.outstanding : [])),
    ).toFixed(),
  }));
}
