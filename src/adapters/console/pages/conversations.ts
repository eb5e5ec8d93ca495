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
import { TEXTS } from '../texts.js';
import { card, dotted, link, list, when } from '../widgets.js';
import { REPLY_FORMS, replyButtons } from './failed.js';
import { outcomeOf, stateOf, textOf, wordsOf } from './messages.js';

const PAGE_SIZE = 50;
const MAX_WORDS = 140;
const GUESTS = 'customers';

export const conversationsPage: Page = {
  path: '/conversations',
  async show(context) {
    const { ctx, actor, query, services, say } = context;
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
      title: oneLine(wordsOf(context, item.payload as IncomingMessage | null), MAX_WORDS),
      href: at(['conversations', item.id]),
      detail: dotted(names.get(item.userId ?? 0) ?? guests.get(item.userId ?? 0), when(actor, item.receivedAt)),
      end: outcomeOf(item) !== 'done' && stateOf(context, outcomeOf(item)),
    }));
    const older =
      found.length > PAGE_SIZE && at(['conversations'], { person, show, before: String(found[PAGE_SIZE - 1]?.id) });
    const people = [...names].map(([id, name]): [string, string] => [String(id), name]);
    const kinds = Object.entries({ '': say(TEXTS.records.any), trouble: say(TEXTS.conversations.trouble) });
    return {
      title: say(TEXTS.menu.conversations),
      about: `${say(TEXTS.conversations.about)} ${say(TEXTS.person.kept, { days: services.settings.RETENTION_DAYS })}`,
      body: html`<form class="filters" role="search">
          ${field(context, 'person', { name: 'person', label: TEXTS.conversations.from, options: [['', say(TEXTS.conversations.everyone)], [GUESTS, say(TEXTS.conversations.customers)], ...people], value: person })}
          ${field(context, 'show', { name: 'show', label: TEXTS.conversations.show, options: kinds, value: show })}
          <button>${say(TEXTS.conversations.filter)}</button>
        </form>
        <div class="card">${list(items, show ? say(TEXTS.conversations.noTrouble) : say(TEXTS.conversations.none))}</div>
        ${older && html`<nav aria-label="${say(TEXTS.frame.pages)}">${link(say(TEXTS.conversations.older), older, 'button')}</nav>`}
        ${show && (await failedReplies(context, names))}`,
    };
  },
  forms: REPLY_FORMS,
};

function chatsOf(person: string): number | { lt: number } {
  return person === GUESTS ? { lt: 0 } : idIn(person);
}

async function failedReplies(context: PageContext, names: Map<number, string>): Promise<Content> {
  const { ctx, actor, query, say } = context;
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
    title: html`<bdi>${oneLine(textOf(context, message as OutgoingMessage).replaceAll('*', ''), MAX_WORDS)}</bdi>`,
    detail: dotted(
      say(TEXTS.conversations.to, {
        name: names.get(userId) ?? guests.get(userId) ?? say(TEXTS.conversations.deletedUser),
      }),
      when(actor, createdAt),
      errorCode !== null && adviceFor(errorCode),
    ),
    end: replyButtons(context, id),
  }));
  return items.length > 0 && card(say(TEXTS.conversations.undelivered), list(items));
}
