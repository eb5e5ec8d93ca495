// What a customer says reaches the staff as a quotation that code renders. It is in no turn's memory, so no model reads it.
import type { Reply } from '../../../core/actions/action.js';
import type { Tx } from '../../../core/db/database.js';
import type { CustomerConversation } from '../../../core/db/generated/client.js';
import { storeGenerated } from '../../../core/files/store.js';
import { localDay } from '../../../core/i18n/region.js';
import { say, type Translations } from '../../../core/i18n/translate.js';
import { chatOf } from '../../../core/messaging/guests/guest.js';
import type { GuestTurn } from '../../../core/messaging/guests/host.js';
import { doneButton } from '../../../core/messaging/guests/relay.js';
import type { Recipient } from '../recipient.js';
import { quotation, tellStaff } from '../staff.js';
import type { Said } from './listen.js';
import { TEXTS } from './texts.js';

/** A chat that the staff forget goes back to the assistant after this much silence. */
const LAPSE_MS = 7 * 86_400_000;
/** In a day with no answer, so that no customer can flood the staff's chats or use up Meta's rate to them. */
const MAX_PASSED_ON = 10;

export type Conversation = Omit<CustomerConversation, 'guestId'>;

export async function updateConversation(
  tx: Tx,
  guestId: number,
  update: Partial<Conversation>,
): Promise<Conversation> {
  return tx.customerConversation.upsert({ where: { guestId }, create: { guestId, ...update }, update });
}

export function isWithStaff({ staffUntil }: Conversation): boolean {
  return staffUntil !== null && staffUntil > new Date();
}

export function withStaff(): Partial<Conversation> {
  return { staffUntil: new Date(Date.now() + LAPSE_MS) };
}

export async function endHandOver(tx: Tx, guestId: number): Promise<void> {
  await tx.customerConversation.updateMany({ where: { guestId }, data: { staffUntil: null } });
}

/** Counts one more message for the staff. Past the day's limit it stays in the console alone. */
export async function takeTurnWithStaff(tx: Tx, { app, guest }: GuestTurn): Promise<'passes' | 'last' | 'over'> {
  const today = localDay(new Date(), app.business.timezone);
  const before = await updateConversation(tx, guest.id, {});
  const passedOn = (before.passedOnDay === today ? before.passedOn : 0) + 1;
  await updateConversation(tx, guest.id, { passedOn, passedOnDay: today });
  return passedOn < MAX_PASSED_ON ? 'passes' : passedOn === MAX_PASSED_ON ? 'last' : 'over';
}

export interface Notice {
  heading: Translations;
  notes: (Translations | false)[];
  /** A reply to it goes to the customer. */
  isAnswerable: boolean;
}

/** To the admins, and to whoever last sent this customer a letter. */
export async function passOn(
  tx: Tx,
  { app, guest }: GuestTurn,
  customer: Recipient,
  said: Said,
  notice: Notice,
): Promise<void> {
  const { heading, notes, isAnswerable } = notice;
  const file = said.file && (await storeGenerated(tx, chatOf(guest.id), said.file));
  const letter = await tx.customerMessage.findFirst({
    where: { customerId: BigInt(customer.id) },
    orderBy: { id: 'desc' },
  });
  await tellStaff(tx, app, letter?.senderId ?? null, (locale): Reply => {
    const remarks = [said.problem && TEXTS.staff.notTaken, ...notes];
    const lines = [
      say(locale, heading, { name: customer.name }),
      ...quotation(said.isVoice ? `🎤 ${said.text}` : said.text),
      ...remarks.flatMap((remark) => (remark ? say(locale, remark, { name: customer.name }) : [])),
    ];
    return {
      text: lines.join('\n'),
      files: file && [file],
      choices: isAnswerable ? [{ id: doneButton(guest.id), title: say(locale, TEXTS.staff.done) }] : [],
      guest: { id: guest.id, isAnswerable },
    };
  });
}
