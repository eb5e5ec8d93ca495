// A customer's reply ends their reminders, and is passed on to the staff as text that no model reads.
import type { Tx } from '../../core/db/database.js';
import { say } from '../../core/i18n/translate.js';
import type { GuestTurn } from '../../core/messaging/guests/host.js';
import type { Content } from '../../core/messaging/types.js';
import { oneLine } from '../../core/tables/display.js';
import { titleOf } from './letters.js';
import type { Customer } from './numbers.js';
import { keyOf } from './payment.js';
import { isScheduleOn, type Overdue, overdueDebts, pauseReminders } from './reminders.js';
import { asSent, callOff } from './sent.js';
import { ownBooks, quotation, tellStaff } from './staff.js';
import { TEXTS } from './texts.js';

/** For each letter, so that no customer can flood the staff's chats. */
const MAX_PASSED_ON = 5;
/** A later message is no reply to it. */
const REPLY_MS = 30 * 86_400_000;

/** Resolves to whether that took any debt off the schedule. */
export async function pauseOnReply(tx: Tx, { app, guest }: GuestTurn, customers: Customer[]): Promise<boolean> {
  const overdue: Overdue[] = [];
  for (const { id } of customers) overdue.push(...(await overdueDebts(ownBooks(tx, app), id)));
  // With no schedule and no reminder so far there is nothing to stop, and a later schedule must not pass the debt by.
  const isOn = await isScheduleOn(tx);
  const hasPaused = await pauseReminders(tx, overdue.filter(({ reminded }) => isOn || reminded > 0).map(keyOf));
  await callOff(tx, { guestId: guest.id, kind: 'reminder' }, 'replied');
  return hasPaused;
}

export async function noteReply(tx: Tx, turn: GuestTurn, customers: Customer[]): Promise<void> {
  const { app, guest } = turn;
  const { content } = turn.message;
  if (content.type === 'revoke' || content.type === 'welcome') return;
  const hasPaused = await pauseOnReply(tx, turn, customers);
  const latest = await tx.customerMessage.findFirst({
    where: {
      guestId: guest.id,
      state: { notIn: ['waiting', 'failed', 'cancelled'] },
      dueAt: { gt: new Date(Date.now() - REPLY_MS) },
    },
    orderBy: { id: 'desc' },
  });
  const sent =
    latest &&
    asSent(await tx.customerMessage.update({ where: { id: latest.id }, data: { replies: { increment: 1 } } }));
  if (!hasPaused && !(sent && sent.replies <= MAX_PASSED_ON)) return;
  const name = oneLine(customers.map((customer) => customer.name).join(' / '));
  await tellStaff(tx, app, sent?.senderId ?? null, (locale) => {
    const lines = [
      sent
        ? say(locale, TEXTS.news.replied, { name, title: titleOf(sent.letter, locale) })
        : say(locale, TEXTS.news.wrote, { name }),
      ...quotation(wordsOf(content, locale)),
      hasPaused && say(locale, TEXTS.news.paused),
      sent?.replies === MAX_PASSED_ON && say(locale, TEXTS.news.lastReply),
      say(locale, TEXTS.news.answerAt, { link: `https://wa.me/${guest.phone}` }),
    ];
    return { text: lines.filter(Boolean).join('\n'), guest: { id: guest.id, isAnswerable: false } };
  });
}

function wordsOf(content: Content, locale: string): string {
  if (content.type === 'text' || content.type === 'edit') return content.text;
  const caption = content.type === 'file' && content.caption;
  return [say(locale, TEXTS.news.notText), caption].filter(Boolean).join(' ');
}
