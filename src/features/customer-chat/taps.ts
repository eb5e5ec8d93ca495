// A customer's tap on a button of a letter. It reaches only what that letter was about.
import type { Tx } from '../../core/db/database.js';
import { storeGenerated } from '../../core/files/store.js';
import { say, type Translations } from '../../core/i18n/translate.js';
import type { GuestTurn } from '../../core/messaging/guests/host.js';
import { paymentRequest } from '../invoices/index.js';
import { type Button, titleOf } from './letters.js';
import { amountsDue, keyOf, unpaidDebts } from './payment.js';
import { answerQuote } from './quotes.js';
import { pauseReminders } from './reminders.js';
import { callOff, type Sent } from './sent.js';
import { ownBooks, tellStaff } from './staff.js';
import { TEXTS } from './texts.js';

export function answerTap(turn: GuestTurn, sent: Sent, button: Button): Promise<void> {
  if (button === 'pay') return showHowToPay(turn, sent);
  const { locale } = sent.letter;
  return turn.finish(async (tx) => {
    const answer = await (button === 'paid' ? notePaid(tx, turn, sent) : noteAnswer(tx, turn, sent, button));
    return { locale, replies: [{ text: say(locale, answer) }] };
  });
}

async function noteAnswer(tx: Tx, turn: GuestTurn, sent: Sent, button: 'accept' | 'decline'): Promise<Translations> {
  const status = button === 'accept' ? 'accepted' : 'declined';
  const outcome = await answerQuote(ownBooks(tx, turn.app), sent.letter, status, turn.message.id);
  if (outcome === 'repeated') return TEXTS.answers[status];
  await tell(tx, turn, sent, TEXTS.quoteNews[outcome], button);
  return TEXTS.answers[outcome];
}

/** It books nothing: only the money does. */
async function notePaid(tx: Tx, turn: GuestTurn, sent: Sent): Promise<Translations> {
  await pauseReminders(tx, sent.letter.debts ?? []);
  await callOff(tx, { guestId: sent.guestId, kind: 'reminder' }, 'replied');
  await tell(tx, turn, sent, TEXTS.news.paid, 'paid');
  return TEXTS.answers.paid;
}

/** For what is open now, which may be less than the letter said. */
async function showHowToPay(turn: GuestTurn, sent: Sent): Promise<void> {
  const { db } = turn.services;
  const { locale, debts = [] } = sent.letter;
  const unpaid = await unpaidDebts(ownBooks(db, turn.app), String(sent.customerId));
  const amounts = amountsDue(unpaid.filter((debt) => debts.includes(keyOf(debt))));
  const requests = (await Promise.all(amounts.map((due) => paymentRequest(db, due, locale)))).flatMap(
    (each) => each ?? [],
  );
  return turn.finish(async (tx) => {
    const replies = [];
    for (const { text, picture } of requests)
      replies.push({ text, files: picture && [await storeGenerated(tx, null, picture)] });
    if (replies.length > 0) return { locale, replies };
    if (amounts.length > 0) await tell(tx, turn, sent, TEXTS.news.asksHowToPay, 'pay');
    return {
      locale,
      replies: [{ text: say(locale, amounts.length > 0 ? TEXTS.answers.passedOn : TEXTS.answers.settled) }],
    };
  });
}

/** Each button of a letter is news once, however often it is tapped. */
async function tell(tx: Tx, { app }: GuestTurn, sent: Sent, news: Translations, button: Button): Promise<void> {
  if (sent.tapped.includes(button)) return;
  await tx.customerMessage.update({ where: { id: sent.id }, data: { tapped: { push: button } } });
  const { kind, record, blanks } = sent.letter;
  await tellStaff(tx, app, sent.senderId, (locale) => ({
    text: say(locale, news, {
      ...blanks,
      title: titleOf(sent.letter, locale),
      button: say(locale, TEXTS.buttons[button]),
    }),
    records: record && [{ table: kind, id: record.id }],
  }));
}
