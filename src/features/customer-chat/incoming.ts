// What happens when a customer writes: a tap on a letter, STOP or START, or else a conversation. Where that
// is switched off, or the number is shared, it is a reply of which the staff learn.
import type { Tx } from '../../core/db/database.js';
import { say } from '../../core/i18n/translate.js';
import { cancelUnsent } from '../../core/messaging/guests/guest.js';
import type { GuestAnswer, GuestTurn } from '../../core/messaging/guests/host.js';
import { applyRequest, consentOf, consentRequestIn } from './consent.js';
import { converse } from './conversation/converse.js';
import { endHandOver } from './conversation/hand-over.js';
import { isChatOn } from './conversation/switch.js';
import { readButton } from './letters.js';
import { customersAt } from './numbers.js';
import { noteReply } from './replies.js';
import { asSent, callOff, type Sent } from './sent.js';
import { tellStaff } from './staff.js';
import { answerTap } from './taps.js';
import { TEXTS } from './texts.js';

export async function answerCustomer(turn: GuestTurn): Promise<void> {
  const { app, guest, message, services } = turn;
  const { db } = services;
  const { content } = message;
  const request = content.type === 'text' ? consentRequestIn(content.text) : undefined;
  if (request === 'stop' || (request && (await consentOf(db, guest)) === 'stopped'))
    return turn.finish((tx) => obey(tx, turn, request));

  // A number that has passed to someone else does not reach the letters of its earlier owner.
  const customers = await customersAt({ ...app, tx: db }, guest.phone);
  const [customer, other] = customers;
  if (!customer) return turn.ignore();
  await db.guest.update({ where: { id: guest.id }, data: { name: customers.map(({ name }) => name).join(' / ') } });
  const theirs = { guestId: guest.id, customerId: { in: customers.map(({ id }) => BigInt(id)) } };
  const tap = content.type === 'tap' && readButton(content.id);
  const tapped = tap && (await db.customerMessage.findFirst({ where: { ...theirs, token: tap.token } }));
  if (!other && (!tapped || tap.button === 'paid') && (await isChatOn(db, app)))
    return converse(turn, customer, tapped ? asSent(tapped) : undefined);
  if (tapped) return answerTap(turn, asSent(tapped), tap.button);

  return turn.finish(async (tx) => {
    await noteReply(tx, turn, customers);
    return { locale: app.business.locale, replies: [] };
  });
}

/** Someone whom the business has never written to gets no answer, and nobody is told. */
async function obey(tx: Tx, { app, guest }: GuestTurn, request: 'stop' | 'start'): Promise<GuestAnswer> {
  const isNews = await applyRequest(tx, guest, request);
  if (isNews && request === 'stop') {
    await callOff(tx, { guestId: guest.id }, 'stopped');
    await cancelUnsent(tx, guest);
    await endHandOver(tx, guest.id);
  }
  const row = await tx.customerMessage.findFirst({ where: { guestId: guest.id }, orderBy: { id: 'desc' } });
  if (!isNews || !row) return { locale: app.business.locale, replies: [] };
  const { senderId, letter }: Sent = asSent(row);
  await tellStaff(tx, app, senderId, (locale) => ({ text: say(locale, TEXTS.news[request], letter.blanks) }));
  return { locale: letter.locale, replies: [{ text: say(letter.locale, TEXTS.answers[request]) }] };
}
