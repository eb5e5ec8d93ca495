// What an admin can do about a message or a reply that is stuck: try it again, or drop it.

import { DROPPABLE } from '../../../core/messaging/actions/drop.js';
import { retryFailed } from '../../../core/messaging/housekeeping.js';
import { Refusal } from '../../../core/refusal.js';
import { button, carefulButton } from '../forms.js';
import type { Content } from '../html.js';
import { idIn, type Page, type PageContext } from '../page.js';
import { TEXTS } from '../texts.js';
import { messageAt } from './messages.js';

export function messageButtons(context: PageContext, state: string): Content {
  const { say } = context;
  if (!DROPPABLE.includes(state)) return false;
  return [
    state !== 'paused' &&
      button(state === 'parked' ? say(TEXTS.failed.tryNow) : say(TEXTS.failed.runAgain), { intent: 'retry' }, 'main'),
    carefulButton(context, say(TEXTS.failed.drop), { intent: 'drop' }, say(TEXTS.failed.dropWarning)),
  ];
}

export function replyButtons(context: PageContext, id: bigint): Content {
  const { say } = context;
  const key = String(id);
  return [
    button(say(TEXTS.failed.sendAgain), { intent: 'resend', key }),
    carefulButton(context, say(TEXTS.failed.drop), { intent: 'unsend', key }, say(TEXTS.failed.neverSent)),
  ];
}

async function refuseIfSuspended({ say, ctx }: PageContext, item: { userId: number | null } | null): Promise<void> {
  if (await ctx.tx.user.count({ where: { id: item?.userId ?? 0, active: false } }))
    throw new Refusal('conflict', say(TEXTS.failed.suspended));
}

/** For the page of one message. */
export const MESSAGE_FORMS: Page['forms'] = {
  async retry(context) {
    const { say } = context;
    const item = await messageAt(context);
    if (!item || !DROPPABLE.includes(item.state)) return { text: say(TEXTS.failed.messageMoved) };
    await refuseIfSuspended(context, item);
    await retryFailed(context.ctx.tx, { messageId: Number(item.id) });
    return { text: say(TEXTS.failed.requeued) };
  },
  drop: async (context) => context.perform('drop_message', { id: Number((await messageAt(context))?.id ?? 0) }),
};

export const REPLY_FORMS: Page['forms'] = {
  async resend(context) {
    const { ctx, form, say } = context;
    await refuseIfSuspended(context, await ctx.tx.outboxItem.findUnique({ where: { id: idIn(form.key) } }));
    const { replies } = await retryFailed(ctx.tx, { replyId: idIn(form.key) });
    return { text: replies > 0 ? say(TEXTS.failed.resent) : say(TEXTS.failed.replyMoved) };
  },
  async unsend({ say, ctx, form }) {
    const { count } = await ctx.tx.outboxItem.updateMany({
      where: { id: idIn(form.key), state: 'failed' },
      data: { state: 'cancelled' },
    });
    return { text: count > 0 ? say(TEXTS.failed.dropped) : say(TEXTS.failed.replyMoved) };
  },
};
