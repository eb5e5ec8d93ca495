// The messages that people sent, the latest first, and the replies that did not arrive.

import { fullName } from '../../../core/auth/users.js';
import { DROPPABLE } from '../../../core/messaging/actions/drop.js';
import { guestNames } from '../../../core/messaging/guests/guest.js';
import type { IncomingMessage, OutgoingMessage } from '../../../core/messaging/types.js';
import { oneLine } from '../../../core/tables/display.js';
import { adviceFor } from '../../whatsapp/errors.js';
import { field } from '../forms.js';
import { at, type Content, html } from '../html.js';
import { idIn, type Page, type PageContext } from '../page.js';
import { card, counted, dotted, link, list, when } from '../widgets.js';
import { REPLY_FORMS, replyButtons } from './failed.js';
import { outcomeOf, stateOf, textOf, wordsOf } from './messages.js';

const PAGE_SIZE = 50;
const MAX_WORDS = 140;
const GUESTS = 'customers';

export const conversationsPage: Page = {
  path: '/conversations',
  async show(context) {
    const { ctx, actor, query, services } = context;
    const { person, show, before } = query;
    const users = await ctx.tx.user.findMany({ orderBy: [{ firstName: 'asc' }, { id: 'asc' }] });
    const names = new Map(users.map((user) => [user.id, fullName(user)]));
    const found = await ctx.tx.inboxItem.findMany({
      where: {
        userId: person ? chatsOf(person) : { not: null },
        ...(show && { state: { in: DROPPABLE } }),
        ...(before && { id: { lt: idIn(before) } }),
      },
      orderBy: { id: 'desc' },
      take: PAGE_SIZE + 1,
    });
    const guests = await guestNames(
      ctx.tx,
      found.map(({ userId }) => userId),
    );
    const items = found.slice(0, PAGE_SIZE).map((item) => ({
      title: oneLine(wordsOf(item.payload as IncomingMessage | null), MAX_WORDS),
      href: at(['conversations', item.id]),
      detail: dotted(names.get(item.userId ?? 0) ?? guests.get(item.userId ?? 0), when(actor, item.receivedAt)),
      end: outcomeOf(item) !== 'done' && stateOf(outcomeOf(item)),
    }));
    const older =
      found.length > PAGE_SIZE && at(['conversations'], { person, show, before: String(found[PAGE_SIZE - 1]?.id) });
    const people = [...names].map(([id, name]): [string, string] => [String(id), name]);
    const kinds = Object.entries({ '': 'All', trouble: 'Failed or held up' });
    return {
      title: 'Conversations',
      about: `Open a message to see what Kontor did with it. Each is kept for ${counted(actor, services.settings.RETENTION_DAYS, 'day')}.`,
      body: html`<form class="filters" role="search">
          ${field(context, 'person', { name: 'person', label: 'From', options: [['', 'Everyone'], [GUESTS, 'Customers'], ...people], value: person })}
          ${field(context, 'show', { name: 'show', label: 'Show', options: kinds, value: show })}
          <button>Filter</button>
        </form>
        <div class="card">${list(items, show ? 'No message has failed or is held up.' : 'No messages yet.')}</div>
        ${older && html`<nav aria-label="Pages">${link('Older messages', older, 'button')}</nav>`}
        ${show && (await failedReplies(context, names))}`,
    };
  },
  forms: REPLY_FORMS,
};

function chatsOf(person: string): number | { lt: number } {
  return person === GUESTS ? { lt: 0 } : idIn(person);
}

async function failedReplies(context: PageContext, names: Map<number, string>): Promise<Content> {
  const { ctx, actor, query } = context;
  const replies = await ctx.tx.outboxItem.findMany({
    where: { state: 'failed', nudge: false, ...(query.person && { userId: chatsOf(query.person) }) },
    orderBy: { id: 'desc' },
    take: PAGE_SIZE,
  });
  const guests = await guestNames(
    ctx.tx,
    replies.map(({ userId }) => userId),
  );
  const items = replies.map(({ id, userId, message, errorCode, createdAt }) => ({
    title: html`<bdi>${oneLine(textOf(message as OutgoingMessage).replaceAll('*', ''), MAX_WORDS)}</bdi>`,
    detail: dotted(
      `To ${names.get(userId) ?? guests.get(userId) ?? 'a deleted user'}`,
      when(actor, createdAt),
      errorCode !== null && adviceFor(errorCode),
    ),
    end: replyButtons(context, id),
  }));
  return items.length > 0 && card('Replies that were not delivered', list(items));
}
