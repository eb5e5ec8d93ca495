// One turn as a timeline: the messages that came, each step, and the replies that went out.
import type { Result } from '../../../core/actions/action.js';
import { fullName } from '../../../core/auth/users.js';
import type { InboxItem, OutboxItem } from '../../../core/db/generated/client.js';
import { formatNumber } from '../../../core/i18n/format.js';
import { guestNames } from '../../../core/messaging/guests/guest.js';
import type { IncomingMessage, OutgoingMessage } from '../../../core/messaging/types.js';
import { Refusal } from '../../../core/refusal.js';
import { recordName } from '../../../core/tables/card.js';
import type { RecordRef } from '../../../core/tables/context.js';
import { adviceFor } from '../../whatsapp/errors.js';
import { at, type Content, chatText, type Html, html } from '../html.js';
import type { Page, PageContext } from '../page.js';
import { badge, card, columns, counted, dollars, dotted, facts, link, list, note, when } from '../widgets.js';
import { MESSAGE_FORMS, messageButtons, REPLY_FORMS, replyButtons } from './failed.js';
import { messageAt, outcomeOf, stateOf, textOf, wordsOf } from './messages.js';
import { type Moment, momentsOf, type Step } from './trace.js';

const REASONS: Record<string, string> = {
  fault: 'Kontor tried several times and gave up. Running it again repeats nothing that was already saved or paid for.',
  outage: 'The model or WhatsApp is not answering. Kontor keeps trying by itself.',
  budget: "The day's model budget is used up. It goes on tomorrow, or once you raise the budget.",
  rate: 'This person sent many messages at once. It goes on within a minute or so.',
  removed: 'This person was suspended before it was handled.',
};

export const turnPage: Page = {
  path: '/conversations/:id',
  async show(context) {
    const { ctx, actor } = context;
    const { tx } = ctx;
    const item = await messageAt(context);
    const userId = item?.userId ?? 0;
    const user = await tx.user.findUnique({ where: { id: userId } });
    const name = user ? fullName(user) : (await guestNames(tx, [userId])).get(userId);
    if (!item || !name) throw new Refusal('not_found', 'There is no such message. It may have been too old to keep.');
    const ofTurn = { where: { userId, turnId: item.turnId }, orderBy: { id: 'asc' } } as const;
    const messages = item.turnId ? await tx.inboxItem.findMany(ofTurn) : [item];
    const replies = item.turnId ? await tx.outboxItem.findMany(ofTurn) : [];
    const scopes = [item.turnId ?? '', ...messages.map(({ key }) => key)];
    const steps = await tx.step.findMany({ where: { scope: { in: scopes } }, orderBy: { createdAt: 'asc' } });

    const moments = [
      ...messages.map((each) => arrival(name, each)),
      ...momentsOf(steps),
      ...replies.map((reply) => departure(context, reply)),
    ];
    const start = messages[0]?.receivedAt ?? item.receivedAt;
    const reason = item.state !== 'waiting' && REASONS[item.reason ?? ''];
    return {
      title: `Message from ${name}`,
      about: when(actor, item.receivedAt),
      back: { label: 'Conversations', href: at(['conversations']) },
      tools: [
        messageButtons(context, item.state),
        item.state === 'waiting' && link('Refresh', at(['conversations', item.id]), 'button'),
      ],
      body: columns(
        card('Timeline', html`<ol class="timeline">${moments.map((each) => draw(context, each, start))}</ol>`),
        [
          card('Summary', [reason && note(reason), summaryOf(context, moments, start)], stateOf(outcomeOf(item))),
          recordsOf(context, steps),
        ],
      ),
    };
  },
  forms: { ...MESSAGE_FORMS, ...REPLY_FORMS },
};

function arrival(name: string, { receivedAt, payload }: InboxItem): Moment {
  const message = payload as IncomingMessage | null;
  return {
    at: receivedAt,
    title: message?.forwarded ? `${name}, forwarded` : name,
    body: html`<p class="words bubble own" dir="auto">${wordsOf(message)}</p>`,
  };
}

function departure(context: PageContext, { id, message, state, errorCode, triedAt, createdAt }: OutboxItem): Moment {
  const sent = message as OutgoingMessage;
  const hasArrived = ['sent', 'delivered', 'read', 'kept'].includes(state);
  const choices = 'choices' in sent && note(`Buttons: ${sent.choices.map(({ title }) => title).join(', ')}`);
  return {
    at: triedAt ?? createdAt,
    title: 'Reply',
    tone: hasArrived ? 'good' : state === 'failed' ? 'bad' : 'warn',
    body: html`<div class="bubble">${chatText(textOf(sent))}${choices}</div>
      <div class="buttons">${stateOf(state)}${state === 'failed' && replyButtons(context, id)}</div>
      ${!hasArrived && errorCode !== null && note(`Meta's error ${errorCode}. ${adviceFor(errorCode)}`)}`,
  };
}

function draw(context: PageContext, { at: time, title, tone, body, usage }: Moment, start: Date): Html {
  const { actor } = context;
  const tokens =
    usage &&
    usage.inputTokens > 0 &&
    `${formatNumber(usage.inputTokens, actor.locale)} tokens in, ${formatNumber(usage.outputTokens, actor.locale)} out`;
  return html`<li class="${tone}">
    <div class="apart"><h3 dir="auto">${title}</h3><time class="muted">${elapsed(context, start, time)}</time></div>
    ${body}
    ${usage && note(dotted(usage.model, tokens, usage.cost === null ? 'price not known' : dollars(actor, usage.cost)))}
  </li>`;
}

function summaryOf(context: PageContext, moments: Moment[], start: Date): Html {
  const { actor } = context;
  const usages = moments.flatMap(({ usage }) => usage ?? []);
  const tokens = usages.reduce((sum, { inputTokens, outputTokens }) => sum + inputTokens + outputTokens, 0);
  const cost = usages.reduce((sum, usage) => sum + (usage.cost ?? 0), 0);
  return facts([
    ['Time', elapsed(context, start, moments.at(-1)?.at ?? start)],
    ['Model', `${counted(actor, usages.length, 'call')}, ${counted(actor, tokens, 'token')}`],
    [
      'Cost',
      [dollars(actor, cost), usages.some((usage) => usage.cost === null) && [' ', badge('Some prices not known')]],
    ],
  ]);
}

function recordsOf({ ctx, actor }: PageContext, steps: Step[]): Content {
  const written = steps.flatMap(({ result }): RecordRef[] => {
    const outcome = result as Result;
    return outcome.status === 'done' && outcome.wrote ? outcome.records : [];
  });
  const items = written.flatMap(({ table: key, id }) => {
    const table = ctx.catalog.get(key);
    return table ? { title: recordName(actor.locale, table, id), href: at(['books', key, 'records', id]) } : [];
  });
  return items.length > 0 && card('Records', list([...new Map(items.map((item) => [item.href, item])).values()]));
}

function elapsed({ actor }: PageContext, start: Date, end: Date): string {
  const seconds = Math.max(end.getTime() - start.getTime(), 0) / 1000;
  const [amount, unit] =
    seconds < 120 ? [seconds, 's'] : seconds < 7200 ? [seconds / 60, 'min'] : [seconds / 3600, 'h'];
  return `${formatNumber(amount, actor.locale, unit === 's' ? 2 : 0)} ${unit}`;
}
