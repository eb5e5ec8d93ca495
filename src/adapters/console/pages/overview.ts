// The first page: what needs attention, the money, and what Kontor costs.

import { formatDate, formatMoney, formatNumber } from '../../../core/i18n/format.js';
import { Exact } from '../../../core/i18n/numerals.js';
import { readableTables } from '../../../core/tables/access.js';
import { today } from '../../../core/tables/context.js';
import { type OpenInvoice, openInvoices } from '../../../features/invoices/payments.js';
import { drawMoney, moneyByMonth } from '../../../features/reports/overview.js';
import { costsThisMonth, FREE_REPLIES } from '../../../ops/warnings/costs.js';
import { at, type Html, html } from '../html.js';
import type { Page, PageContext } from '../page.js';
import { badge, card, columns, counted, dollars, dotted, empty, facts, link, list, note } from '../widgets.js';
import { attentionOf } from './attention.js';

const MAX_INVOICES = 5;

export const overviewPage: Page = {
  path: '/',
  async show(context) {
    const { ctx, actor } = context;
    const keys = readableTables(ctx.catalog, actor).map(({ key }) => key);
    const [attention, costs] = [await attentionOf(context), await costsOf(context)];
    const top = attention.length > 0 && card('Needs attention', list(attention));
    const view = { title: 'Overview', about: attention.length === 0 && 'Nothing needs your attention.' };
    // Another assistant may keep no money.
    if (!keys.includes('revenue') || !keys.includes('expense')) return { ...view, body: [top, costs] };

    const [charts, open] = [await moneyByMonth(ctx), await openInvoices(ctx)];
    const thisMonth = (series: number): string[] =>
      charts.flatMap(({ series: all, show }) => [all[series]?.values.at(-1) ?? []].flat().map(show));
    const figure = (label: string, amounts: string[]): Html => {
      const shown = amounts.length > 0 ? amounts : [formatMoney('0', ctx.business.currency, actor.locale)];
      return html`<div class="card">${note(label)}<p>${shown.map((amount) => html`<strong>${amount}</strong>`)}</p></div>`;
    };
    const noMoney = empty(html`No money has been booked in the last twelve months. Tell Kontor in chat, or
      ${link('import a bank statement', at(['books', 'expense', 'import'], { holds: 'bank' }))}.`);
    return {
      ...view,
      body: [
        top,
        html`<div class="figures">
          ${figure('In this month', thisMonth(0))} ${figure('Out this month', thisMonth(1))}
          ${figure('Difference', thisMonth(2))} ${figure('Owed to you', totalsOf(context, open))}
        </div>`,
        columns(charts.length > 0 ? charts.map(drawMoney) : card('Money in and out', noMoney), [
          keys.includes('invoice') && invoicesOf(context, open),
          costs,
        ]),
      ],
    };
  },
};

function totalsOf({ actor }: PageContext, open: OpenInvoice[]): string[] {
  const totals = new Map<string, InstanceType<typeof Exact>>();
  for (const { currency, outstanding } of open)
    totals.set(currency, new Exact(outstanding).plus(totals.get(currency) ?? 0));
  return [...totals].map(([currency, total]) => formatMoney(total.toFixed(), currency, actor.locale));
}

function invoicesOf({ ctx, actor }: PageContext, open: OpenInvoice[]): Html {
  const items = open.slice(0, MAX_INVOICES).map(({ id, number, customer, outstanding, currency, dueDate }) => ({
    title: customer,
    href: at(['books', 'invoice', 'records', id]),
    detail: dotted(number, dueDate && `due ${formatDate(dueDate, actor.locale)}`),
    end: [
      dueDate !== null && dueDate < today(ctx) && badge('Overdue', 'bad'),
      formatMoney(outstanding, currency, actor.locale),
    ],
  }));
  const all =
    open.length > MAX_INVOICES &&
    link(`All ${formatNumber(open.length, actor.locale)}`, at(['books', 'invoice'], { q: 'issued' }));
  return card('Open invoices', list(items, 'Nobody owes you anything.'), all);
}

async function costsOf({ ctx, actor, services }: PageContext): Promise<Html> {
  const { model, whatsapp } = await costsThisMonth(ctx.tx, ctx.at);
  const number = (count: number): string => formatNumber(count, actor.locale);
  const price = services.settings.WHATSAPP_MESSAGE_PRICE;
  const billed = counted(actor, whatsapp.billed, 'billed message');
  return card('Running costs this month', [
    facts([
      ['Model', `${dollars(actor, Number(model.dollars))} for ${counted(actor, model.calls, 'call')}`],
      ['WhatsApp', price > 0 ? `About ${dollars(actor, whatsapp.billed * price)} for ${billed}` : billed],
      ['Free replies', `${number(Math.min(whatsapp.replies, FREE_REPLIES))} of ${number(FREE_REPLIES)} used`],
    ]),
    model.unpricedCalls > 0 &&
      note(`Left out: ${counted(actor, model.unpricedCalls, 'call')} to a model whose price is not known.`),
    whatsapp.billed > 0 &&
      price === 0 &&
      note('For their cost, set WHATSAPP_MESSAGE_PRICE to your rate in WhatsApp Manager.'),
  ]);
}
