// What an admin can do about a message or a reply that failed: try it again, or drop it.
import { retryFailed } from '../../../core/messaging/housekeeping.js';
import { button, carefulButton } from '../forms.js';
import type { Content } from '../html.js';
import { idIn, type Page, type PageContext } from '../page.js';
import { messageAt } from './messages.js';

const DROP = 'Kontor will never handle this message. Whatever it had already saved stays.';

export function messageButtons(state: string): Content {
  if (state === 'parked') return button('Try now', { intent: 'retry' }, 'main');
  return (
    state === 'failed' && [
      button('Run again', { intent: 'retry' }, 'main'),
      carefulButton('Drop', { intent: 'drop' }, DROP),
    ]
  );
}

export function replyButtons(id: bigint): Content {
  const key = String(id);
  return [
    button('Send again', { intent: 'resend', key }),
    carefulButton('Drop', { intent: 'unsend', key }, 'This reply will never be sent.'),
  ];
}

const messageId = async (context: PageContext): Promise<number> => Number((await messageAt(context))?.id ?? 0);

/** For the page of one message. */
export const MESSAGE_FORMS: Page['forms'] = {
  async retry(context) {
    await retryFailed(context.ctx.tx, { messageId: await messageId(context) });
    return { text: 'The message is back in line.' };
  },
  /** Or a later `kontor retry` would book what someone has entered by hand since. */
  async drop(context) {
    const { count } = await context.ctx.tx.inboxItem.updateMany({
      where: { id: await messageId(context), state: 'failed' },
      data: { state: 'done', reason: 'cancelled' },
    });
    return { text: count > 0 ? 'The message was dropped.' : 'That message is no longer failed.' };
  },
};

export const REPLY_FORMS: Page['forms'] = {
  async resend({ ctx, form }) {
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
