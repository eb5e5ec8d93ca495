// The first page: what needs attention, the features' figures and cards, and what Kontor costs.

import { costsThisMonth, FREE_REPLIES } from '../../../ops/warnings/costs.js';
import type { Html } from '../html.js';
import { figures } from '../money/widgets.js';
import type { Page, PageContext } from '../page.js';
import { TEXTS } from '../texts.js';
import { card, columns, dollars, facts, list, note } from '../widgets.js';
import { attentionOf } from './attention.js';

export const overviewPage: Page = {
  path: '/',
  async show(context) {
    const { extensions, say } = context;
    const [attention, costs, parts] = await Promise.all([
      attentionOf(context),
      costsOf(context),
      Promise.all(extensions.map(async ({ overview }) => (await overview?.(context)) ?? {})),
    ]);
    const leading = parts.flatMap(({ figures = [] }) => figures);
    const main = parts.flatMap(({ main }) => main || []);
    const side = [...parts.map(({ side }) => side), costs];
    return {
      title: say(TEXTS.menu.overview),
      about: attention.length === 0 && say(TEXTS.overview.calm),
      body: [
        leading.length > 0 && figures(context, leading),
        attention.length > 0 && card(say(TEXTS.overview.attention), list(attention)),
        main.length > 0 ? columns(main, side) : side,
      ],
    };
  },
};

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
