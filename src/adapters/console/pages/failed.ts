// What an admin can do about a message or a reply that is stuck: try it again, or drop it.
import { DROPPABLE } from '../../../core/messaging/actions/drop.js';
import { retryFailed } from '../../../core/messaging/housekeeping.js';
import { Refusal } from '../../../core/refusal.js';
import { button, carefulButton } from '../forms.js';
import type { Content } from '../html.js';
import { idIn, type Page, type PageContext } from '../page.js';
import { messageAt } from './messages.js';

const DROP = 'Kontor will never handle this message, and tells its sender. Whatever it had already saved stays.';

export function messageButtons(context: PageContext, state: string): Content {
  if (!DROPPABLE.includes(state)) return false;
  return [
    state !== 'paused' && button(state === 'parked' ? 'Try now' : 'Run again', { intent: 'retry' }, 'main'),
    carefulButton(context, 'Drop', { intent: 'drop' }, DROP),
  ];
}

export function replyButtons(context: PageContext, id: bigint): Content {
  const key = String(id);
  return [
    button('Send again', { intent: 'resend', key }),
    carefulButton(context, 'Drop', { intent: 'unsend', key }, 'This reply will never be sent.'),
  ];
}

async function refuseIfSuspended({ ctx }: PageContext, item: { userId: number | null } | null): Promise<void> {
  if (await ctx.tx.user.count({ where: { id: item?.userId ?? 0, active: false } }))
    throw new Refusal('conflict', 'This person is suspended. Let them back in first.');
}

/** For the page of one message. */
export const MESSAGE_FORMS: Page['forms'] = {
  async retry(context) {
    const item = await messageAt(context);
    if (!item || !DROPPABLE.includes(item.state)) return { text: 'That message is no longer held up or failed.' };
    await refuseIfSuspended(context, item);
    await retryFailed(context.ctx.tx, { messageId: Number(item.id) });
    return { text: 'The message is back in line.' };
  },
  drop: async (context) => context.perform('drop_message', { id: Number((await messageAt(context))?.id ?? 0) }),
};

export const REPLY_FORMS: Page['forms'] = {
  async resend(context) {
    const { ctx, form } = context;
    await refuseIfSuspended(context, await ctx.tx.outboxItem.findUnique({ where: { id: idIn(form.key) } }));
    const { replies } = await retryFailed(ctx.tx, { replyId: idIn(form.key) });
    return { text: replies > 0 ? 'The reply is on its way again.' : 'That reply is no longer failed.' };
  },
  async unsend({ ctx, form }) {
    const { count } = await ctx.tx.outboxItem.updateMany({
      where: { id: idIn(form.key), state: 'failed' },
      data: { state: 'cancelled' },
    });
    return { text: count > 0 ? 'The reply was dropped.' : 'That reply is no longer failed.' };
  },
};
