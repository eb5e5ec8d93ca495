// The first page: what needs attention, the features' figures and cards, and what Kontor costs.

import { formatMoney, formatNumber } from '../../../core/i18n/format.js';
import { costsThisMonth, FREE_REPLIES } from '../../../ops/warnings/costs.js';
import { type Html, html } from '../html.js';
import type { Page, PageContext } from '../page.js';
import { card, columns, counted, dollars, facts, list, note } from '../widgets.js';
import { attentionOf } from './attention.js';

export const overviewPage: Page = {
  path: '/',
  async show(context) {
    const { ctx, actor, extensions } = context;
    const [attention, costs] = [await attentionOf(context), await costsOf(context)];
    const parts = await Promise.all(extensions.map(async ({ overview }) => (await overview?.(context)) ?? {}));
    const zero = [formatMoney('0', ctx.business.currency, actor.locale)];
    const figures = parts
      .flatMap(({ figures = [] }) => figures)
      .map(({ label, amounts }) => figure(label, amounts.length > 0 ? amounts : zero));
    const main = parts.flatMap(({ main }) => main || []);
    const side = [...parts.map(({ side }) => side), costs];
    return {
      title: 'Overview',
      about: attention.length === 0 && 'Nothing needs your attention.',
      body: [
        attention.length > 0 && card('Needs attention', list(attention)),
        figures.length > 0 && html`<div class="figures">${figures}</div>`,
        main.length > 0 ? columns(main, side) : side,
      ],
    };
  },
};

function figure(label: string, amounts: string[]): Html {
  return html`<div class="card">${note(label)}<p>${amounts.map((amount) => html`<strong>${amount}</strong>`)}</p></div>`;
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
