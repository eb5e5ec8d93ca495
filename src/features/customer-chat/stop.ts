// A customer's STOP and START, whether typed, tapped or spoken.
import type { Tx } from '../../core/db/database.js';
import { say } from '../../core/i18n/translate.js';
import { cancelUnsent } from '../../core/messaging/guests/guest.js';
import type { GuestTurn } from '../../core/messaging/guests/host.js';
import { applyRequest, consentOf, consentRequestIn } from './consent.js';
import { endHandOver } from './conversation/hand-over.js';
import { isChatOn } from './conversation/switch.js';
import { customerAt } from './numbers.js';
import { type Recipient, readRecipient } from './recipient.js';
import { asSent, callOff } from './sent.js';
import { ownBooks, tellStaff } from './staff.js';
import { TEXTS } from './texts.js';

type Request = 'stop' | 'start';

/** "Start" is an ordinary message unless it lifts a STOP. */
export async function requestToObey({ services, guest }: GuestTurn, words: string): Promise<Request | undefined> {
  const request = consentRequestIn(words);
  return request === 'start' && (await consentOf(services.db, guest)) !== 'stopped' ? undefined : request;
}

export function obey(turn: GuestTurn, request: Request): Promise<void> {
  const { app, guest } = turn;
  return turn.finish(async (tx) => {
    const isNews = await applyRequest(tx, guest, request);
    if (isNews && request === 'stop') {
      await callOff(tx, { guestId: guest.id }, 'stopped');
      await cancelUnsent(tx, guest);
      await endHandOver(tx, guest.id);
    }
    const known = isNews && (await whoAsks(tx, turn));
    if (!known) return { locale: app.business.locale, replies: [] };
    const { name, locale, senderId = null } = known;
    await tellStaff(tx, app, senderId, (theirs) => ({ text: say(theirs, TEXTS.news[request], { name }) }));
    return { locale, replies: [{ text: say(locale, TEXTS.answers[request]) }] };
  });
}

/** Nobody where the business has neither written to them nor answers customers, so that its silence holds. */
async function whoAsks(
  tx: Tx,
  { app, guest }: GuestTurn,
): Promise<(Pick<Recipient, 'name' | 'locale'> & { senderId?: number | null }) | undefined> {
  const row = await tx.customerMessage.findFirst({ where: { guestId: guest.id }, orderBy: { id: 'desc' } });
  if (row) {
    const { senderId, letter } = asSent(row);
    return { senderId, name: letter.blanks.name ?? '', locale: letter.locale };
  }
  const books = ownBooks(tx, app);
  const customer = (await isChatOn(tx, app)) && (await customerAt(books, guest.phone));
  return customer ? readRecipient(books, customer.id) : undefined;
}
