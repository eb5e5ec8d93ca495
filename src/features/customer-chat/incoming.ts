// What happens when a customer writes.
import type { GuestTurn } from '../../core/messaging/guests/host.js';
import { applyRequest, consentRequestIn } from './consent.js';
import { customerAt } from './numbers.js';

export async function answerCustomer(turn: GuestTurn): Promise<void> {
  const { app, guest, message, services } = turn;
  const request = message.content.type === 'text' ? consentRequestIn(message.content.text) : undefined;
  const customer = await customerAt({ ...app, tx: services.db }, guest.phone);
  if (!customer && !request) return turn.ignore();
  return turn.finish(async (tx) => {
    if (request) await applyRequest(tx, guest, request);
    return { locale: app.business.locale, replies: [] };
  });
}
