// What happens when a customer writes: a tap on a letter, STOP or START, or else a conversation. Where that
// is switched off, or the number is shared, it is a reply of which the staff learn.
import type { GuestTurn } from '../../core/messaging/guests/host.js';
import type { Content } from '../../core/messaging/types.js';
import { converse } from './conversation/converse.js';
import { isChatOn } from './conversation/switch.js';
import { readButton } from './letters.js';
import { customersAt } from './numbers.js';
import { noteReply } from './replies.js';
import { asSent } from './sent.js';
import { obey, requestToObey } from './stop.js';
import { answerTap } from './taps.js';

export async function answerCustomer(turn: GuestTurn): Promise<void> {
  const { app, guest, message, services } = turn;
  const { db } = services;
  const { content } = message;
  const request = await requestToObey(turn, wordsOf(content));
  if (request) return obey(turn, request);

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

/** A template that the business made itself may have a button to opt out. */
function wordsOf(content: Content): string {
  if (content.type === 'text' || content.type === 'edit') return content.text;
  return content.type === 'tap' ? content.title : '';
}
