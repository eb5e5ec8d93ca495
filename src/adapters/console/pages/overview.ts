// The first page: what needs attention, the features' figures and cards, and what Kontor costs.

import { formatMoney } from '../../../core/i18n/format.js';
import { costsThisMonth, FREE_REPLIES } from '../../../ops/warnings/costs.js';
import { type Html, html } from '../html.js';
import type { Page, PageContext } from '../page.js';
import { TEXTS } from '../texts.js';
import { card, columns, dollars, facts, list, note } from '../widgets.js';
import { attentionOf } from './attention.js';

export const overviewPage: Page = {
  path: '/',
  async show(context) {
    const { ctx, actor, extensions, say } = context;
    const [attention, costs] = [await attentionOf(context), await costsOf(context)];
    const parts = await Promise.all(extensions.map(async ({ overview }) => (await overview?.(context)) ?? {}));
    const zero = [formatMoney('0', ctx.business.currency, actor.locale)];
    const figures = parts
      .flatMap(({ figures = [] }) => figures)
      .map(({ label, amounts }) => figure(label, amounts.length > 0 ? amounts : zero));
    const main = parts.flatMap(({ main }) => main || []);
    const side = [...parts.map(({ side }) => side), costs];
    return {
      title: say(TEXTS.menu.overview),
      about: attention.length === 0 && say(TEXTS.overview.calm),
      body: [
        attention.length > 0 && card(say(TEXTS.overview.attention), list(attention)),
        figures.length > 0 && html`<div class="figures">${figures}</div>`,
        main.length > 0 ? columns(main, side) : side,
      ],
    };
  },
};

function figure(label: string, amounts: string[]): Html {
  return html`<div class="card">${note(label)}<p>${amounts.map((amount) => html`<strong>${amount}</strong>`)}</p></div>`;
}

async function costsOf({ say, ctx, actor, services }: PageContext): Promise<Html> {
  const { model, whatsapp } = await costsThisMonth(ctx.tx, ctx.at);
  const price = services.settings.WHATSAPP_MESSAGE_PRICE;
  const billed = say(TEXTS.costs.billed, { count: whatsapp.billed });
  return card(say(TEXTS.costs.title), [
    facts([
      [
        say(TEXTS.costs.model),
        say(TEXTS.costs.calls, { amount: dollars(actor, Number(model.dollars)), count: model.calls }),
      ],
      [
        'WhatsApp',
        price > 0 ? say(TEXTS.costs.about, { amount: dollars(actor, whatsapp.billed * price), billed }) : billed,
      ],
      [
        say(TEXTS.costs.free),
        say(TEXTS.costs.used, { used: Math.min(whatsapp.replies, FREE_REPLIES), all: FREE_REPLIES }),
      ],
    ]),
    model.unpricedCalls > 0 && note(say(TEXTS.costs.unpriced, { count: model.unpricedCalls })),
    whatsapp.billed > 0 && price === 0 && note(say(TEXTS.costs.setPrice)),
  ]);
}
