// What the actions that write to a customer share: the checks, the card for the tap, and the way round by forwarding.
import { randomUUID } from 'node:crypto';
import { z } from 'zod';
import type { ActionContext, Card, Outcome } from '../../../core/actions/action.js';
import type { Actor } from '../../../core/auth/actor.js';
import type { Tx } from '../../../core/db/database.js';
import { formatTimestamp } from '../../../core/i18n/format.js';
import { say } from '../../../core/i18n/translate.js';
import { hasWrittenLately, openGuestChat } from '../../../core/messaging/guests/guest.js';
import { Refusal } from '../../../core/refusal.js';
import type { RecordRef } from '../../../core/tables/context.js';
import { recordConsent } from '../consent.js';
import { forwardLink, type Letter, titleOf, wordsOf } from '../letters.js';
import { greetingFor, type Obstacle, obstacleTo, type Recipient, readRecipient } from '../recipient.js';
import { post } from '../sent.js';
import { TEXTS } from '../texts.js';

const NO_CONSENT =
  'The customer has not written for 24 hours, and no consent is on record. ' +
  'If they have agreed to get messages, send this again with "consent": true.';

export const consentInput = z
  .boolean()
  .nullish()
  .describe('True if the customer has agreed to get messages on WhatsApp');

export type Addressee = Recipient & { phone: string };

/** Plain JSON, because it waits for the document to be rendered. */
export interface Sending {
  token: string;
  to: Addressee;
  letter: Letter;
  /** Why Kontor cannot send it, so that the person gets it to forward. */
  forwardFor?: 'noTemplate' | 'staffNumber';
  records: RecordRef[];
}

export async function addresseeOf(ctx: ActionContext, customerId: string): Promise<Addressee> {
  const { locale } = ctx.actor;
  const to = await readRecipient(ctx, customerId);
  if (!to) throw new Refusal('forbidden', 'The customer is not one that this user may read.');
  if (!to.phone) throw Refusal.plain('conflict', say(locale, TEXTS.sending.noPhone, { name: nameFor(ctx, to) }));
  return { ...to, phone: to.phone };
}

export async function greetingOf(ctx: ActionContext, to: Recipient): Promise<Letter['blanks']> {
  const greeting = await greetingFor(ctx, to);
  if (!greeting) throw Refusal.plain('conflict', say(ctx.actor.locale, TEXTS.sending.noBusinessName));
  return greeting;
}

/** A model reads refusals, and the admin may have made customers' names private. */
export function nameFor({ forModel, catalog }: ActionContext, { id, name }: Recipient): string {
  const isPrivate = catalog.get('customer')?.columns.some((column) => column.key === 'name' && column.private);
  return forModel && isPrivate ? `#${id}` : name;
}

/** A person's tap on the card vouches for the customer's consent. A program has to state it. */
export async function propose(
  ctx: ActionContext,
  {
    to,
    letter,
    consent,
    remarks = [],
  }: { to: Addressee; letter: Letter; consent?: boolean | null; remarks?: string[] },
): Promise<Outcome & { plan: Sending }> {
  const { tx, actor } = ctx;
  const { locale } = actor;
  const isOpen = await hasWrittenLately(tx, to.phone);
  const obstacle = await obstacleTo(ctx, to.phone, letter, isOpen);
  const records = letter.record ? [{ table: letter.kind === 'quote' ? 'quote' : 'invoice', id: letter.record.id }] : [];
  const plan = { token: randomUUID(), to, letter, records };
  const title = titleOf(letter, locale);
  const isPerson = actor.kind === 'user';
  const isForwardable = obstacle === 'noTemplate' || obstacle === 'staffNumber';
  if (isPerson && isForwardable)
    return { data: {}, card: forwardCard(locale, letter, obstacle), plan: { ...plan, forwardFor: obstacle } };
  if (obstacle && obstacle !== 'noConsent') {
    const notSent = say(locale, TEXTS.states.cancelled, { name: nameFor(ctx, to), title });
    const wayRound = isForwardable ? [say(locale, TEXTS.sending.forward, { link: forwardLink(letter, to.phone) })] : [];
    throw Refusal.plain('conflict', [notSent, say(locale, TEXTS.reasons[obstacle]), ...wayRound].join(' '));
  }
  if (obstacle && !isPerson && !consent) throw new Refusal('conflict', NO_CONSENT, 'consent');

  const vouches = obstacle === 'noConsent' || (!isPerson && consent === true);
  if (vouches) await recordConsent(tx, await openGuestChat(tx, to.phone), actor.name);
  const { text, buttons } = wordsOf(letter, isOpen);
  const lines = [
    say(locale, TEXTS.sending.to, { name: to.name, phone: `+${to.phone}` }),
    ...quoted(text),
    ...(buttons.length > 0
      ? [`> ${buttons.map((each) => `[${say(letter.locale, TEXTS.buttons[each])}]`).join(' ')}`]
      : []),
    ...remarks,
    ...(vouches ? [say(locale, TEXTS.consent.vouch, { name: to.name })] : []),
    say(locale, TEXTS.sending.final),
  ];
  const card = {
    done: say(locale, TEXTS.sending.done, { title }),
    proposal: say(locale, TEXTS.sending.proposal, { title }),
    lines,
  };
  return { data: {}, card, records, approver: 'asker', plan };
}

function forwardCard(locale: string, letter: Letter, reason: Obstacle): Card {
  const heading = say(locale, TEXTS.sending.toForward, { title: titleOf(letter, locale) });
  return { done: heading, proposal: heading, lines: [say(locale, TEXTS.reasons[reason])] };
}

export function quoted(text: string): string[] {
  return text.split('\n').flatMap((line) => (line ? `> ${line}` : []));
}

export function waitLine({ locale, timezone }: Actor, dueAt: Date | undefined): string[] {
  return dueAt
    ? [say(locale, TEXTS.reminders.later, { when: formatTimestamp(dueAt.toISOString(), locale, timezone) })]
    : [];
}

/** Queues the letter, or gives it to the person to forward. */
export async function carryOut(tx: Tx, actor: Actor, sending: Sending, dueAt?: Date): Promise<Outcome> {
  const { token, to, letter, forwardFor, records } = sending;
  const { locale, userId: senderId } = actor;
  const title = titleOf(letter, locale);
  if (forwardFor) {
    const notes = [say(locale, TEXTS.sending.forward, { link: forwardLink(letter, to.phone) })];
    const files = letter.document && [letter.document];
    return { data: { state: 'not_sent' }, card: { ...forwardCard(locale, letter, forwardFor), notes }, files, records };
  }
  const guest = await openGuestChat(tx, to.phone);
  await post(tx, { token, guestId: guest.id, customerId: to.id, senderId, letter, dueAt });
  const lines = [say(locale, TEXTS.sending.to, { name: to.name, phone: `+${to.phone}` }), ...waitLine(actor, dueAt)];
  const card = { done: say(locale, TEXTS.sending.done, { title }), proposal: title, lines };
  return { data: { id: token, state: dueAt ? 'waiting' : 'queued' }, card, records };
}
