// One turn as a timeline: the messages that came, each step, and the replies that went out.

import type { Result } from '../../../core/actions/action.js';
import { fullName } from '../../../core/auth/users.js';
import type { InboxItem, OutboxItem } from '../../../core/db/generated/client.js';
import { formatNumber } from '../../../core/i18n/format.js';
import type { Label } from '../../../core/i18n/translate.js';
import { guestNames } from '../../../core/messaging/guests/guest.js';
import type { IncomingMessage, OutgoingMessage } from '../../../core/messaging/types.js';
import { Refusal } from '../../../core/refusal.js';
import { recordName } from '../../../core/tables/card.js';
import type { RecordRef } from '../../../core/tables/context.js';
import { adviceFor } from '../../whatsapp/errors.js';
import { at, type Content, chatText, type Html, html } from '../html.js';
import type { Page, PageContext } from '../page.js';
import { TEXTS } from '../texts.js';
import { badge, card, columns, dollars, dotted, facts, link, list, note, when } from '../widgets.js';
import { MESSAGE_FORMS, messageButtons, REPLY_FORMS, replyButtons } from './failed.js';
import { messageAt, outcomeOf, stateOf, textOf, wordsOf } from './messages.js';
import { type Moment, momentsOf, type Step } from './trace.js';

const REASONS: Record<string, Label> = {
  fault: TEXTS.reasons.fault,
  outage: TEXTS.reasons.outage,
  budget: TEXTS.reasons.budget,
  rate: TEXTS.reasons.rate,
  removed: TEXTS.reasons.removed,
};

export const turnPage: Page = {
  path: '/conversations/:id',
  async show(context) {
    const { ctx, actor, say } = context;
    const { tx } = ctx;
    const item = await messageAt(context);
    const userId = item?.userId ?? 0;
    const user = await tx.user.findUnique({ where: { id: userId } });
    const name = user ? fullName(user) : (await guestNames(tx, [userId])).get(userId);
    if (!item || !name) throw new Refusal('not_found', say(TEXTS.turn.missing));
    const ofTurn = { where: { userId, turnId: item.turnId }, orderBy: { id: 'asc' } } as const;
    const messages = item.turnId ? await tx.inboxItem.findMany(ofTurn) : [item];
    const replies = item.turnId ? await tx.outboxItem.findMany(ofTurn) : [];
    const scopes = [item.turnId ?? '', ...messages.map(({ key }) => key)];
    const steps = await tx.step.findMany({ where: { scope: { in: scopes } }, orderBy: { createdAt: 'asc' } });

    const moments = [
      ...messages.map((each) => arrival(context, name, each)),
      ...momentsOf(context, steps),
      ...replies.map((reply) => departure(context, reply)),
    ];
    const start = messages[0]?.receivedAt ?? item.receivedAt;
    const reason = item.state !== 'waiting' && REASONS[item.reason ?? ''];
    return {
      title: say(TEXTS.turn.title, { name }),
      about: when(actor, item.receivedAt),
      back: { label: say(TEXTS.menu.conversations), href: at(['conversations']) },
      tools: [
        messageButtons(context, item.state),
        item.state === 'waiting' && link(say(TEXTS.turn.refresh), at(['conversations', item.id]), 'button'),
      ],
      body: columns(
        card(
          say(TEXTS.turn.timeline),
          html`<ol class="timeline">${moments.map((each) => draw(context, each, start))}</ol>`,
        ),
        [
          card(
            say(TEXTS.turn.summary),
            [reason && note(say(reason)), summaryOf(context, moments, start)],
            stateOf(context, outcomeOf(item)),
          ),
          recordsOf(context, steps),
        ],
      ),
    };
  },
  forms: { ...MESSAGE_FORMS, ...REPLY_FORMS },
};

function arrival(context: PageContext, name: string, { receivedAt, payload }: InboxItem): Moment {
  const { say } = context;
  const message = payload as IncomingMessage | null;
  return {
    at: receivedAt,
    title: message?.forwarded ? say(TEXTS.turn.forwarded, { name }) : name,
    body: html`<p class="words bubble own" dir="auto">${wordsOf(context, message)}</p>`,
  };
}

function departure(context: PageContext, { id, message, state, errorCode, triedAt, createdAt }: OutboxItem): Moment {
  const { say } = context;
  const sent = message as OutgoingMessage;
  const hasArrived = ['sent', 'delivered', 'read', 'kept'].includes(state);
  const choices =
    'choices' in sent && note(say(TEXTS.turn.buttons, { titles: sent.choices.map(({ title }) => title).join(', ') }));
  return {
    at: triedAt ?? createdAt,
    title: say(TEXTS.turn.reply),
    tone: hasArrived ? 'good' : state === 'failed' ? 'bad' : 'warn',
    body: html`<div class="bubble">${chatText(textOf(context, sent))}${choices}</div>
      <div class="buttons">${stateOf(context, state)}${state === 'failed' && replyButtons(context, id)}</div>
      ${!hasArrived && errorCode !== null && note(say(TEXTS.turn.error, { code: String(errorCode), advice: adviceFor(errorCode) }))}`,
  };
}

function draw(context: PageContext, { at: time, title, tone, body, usage }: Moment, start: Date): Html {
  const { actor, say } = context;
  const tokens =
    usage && usage.inputTokens > 0 && say(TEXTS.turn.tokens, { input: usage.inputTokens, output: usage.outputTokens });
  return html`<li class="${tone}">
    <div class="apart"><h3 dir="auto">${title}</h3><time class="muted">${elapsed(context, start, time)}</time></div>
    ${body}
    ${usage && note(dotted(usage.model, tokens, usage.cost === null ? say(TEXTS.turn.noPrice) : dollars(actor, usage.cost)))}
  </li>`;
}

function summaryOf(context: PageContext, moments: Moment[], start: Date): Html {
  const { actor, say } = context;
  const usages = moments.flatMap(({ usage }) => usage ?? []);
  const tokens = usages.reduce((sum, { inputTokens, outputTokens }) => sum + inputTokens + outputTokens, 0);
  const cost = usages.reduce((sum, usage) => sum + (usage.cost ?? 0), 0);
  return facts([
    [say(TEXTS.turn.time), elapsed(context, start, moments.at(-1)?.at ?? start)],
    [say(TEXTS.costs.model), say(TEXTS.turn.usage, { calls: usages.length, tokens })],
    [
      say(TEXTS.turn.cost),
      [dollars(actor, cost), usages.some((usage) => usage.cost === null) && [' ', badge(say(TEXTS.turn.somePrices))]],
    ],
  ]);
}

function recordsOf({ say, ctx, actor }: PageContext, steps: Step[]): Content {
  const written = steps.flatMap(({ result }): RecordRef[] => {
    const outcome = result as Result;
    return outcome.status === 'done' && outcome.wrote ? outcome.records : [];
  });
  const items = written.flatMap(({ table: key, id }) => {
    const table = ctx.catalog.get(key);
    return table ? { title: recordName(actor.locale, table, id), href: at(['books', key, 'records', id]) } : [];
  });
  return (
    items.length > 0 &&
    card(say(TEXTS.books.records), list([...new Map(items.map((item) => [item.href, item])).values()]))
  );
}

function elapsed({ actor }: PageContext, start: Date, end: Date): string {
  const seconds = Math.max(end.getTime() - start.getTime(), 0) / 1000;
  const [amount, unit] =
    seconds < 120 ? [seconds, 's'] : seconds < 7200 ? [seconds / 60, 'min'] : [seconds / 3600, 'h'];
  return `${formatNumber(amount, actor.locale, unit === 's' ? 2 : 0)} ${unit}`;
}
