// The last look at a letter, just before each try at sending. It may have waited for hours, so nothing is taken on trust.
import type { AppContext } from '../../core/actions/action.js';
import { phoneKey } from '../../core/auth/phone.js';
import type { Tx } from '../../core/db/database.js';
import type { Leaving } from '../../core/messaging/guests/host.js';
import type { OutgoingMessage } from '../../core/messaging/types.js';
import type { BooksContext } from '../../core/tables/context.js';
import { readRow } from '../../core/tables/rows.js';
import { builtInTable } from '../../core/tables/table.js';
import { type Letter, messageOf } from './letters.js';
import { keyOf } from './payment.js';
import { currentQuote } from './quotes.js';
import { obstacleTo, type Recipient, readRecipient } from './recipient.js';
import { nextMorning, overdueDebts, reminderOf } from './reminders.js';
import { asSent, type Reason, type Sent } from './sent.js';
import { ownBooks } from './staff.js';

export async function beforeSend(tx: Tx, app: AppContext, leaving: Leaving): Promise<OutgoingMessage | undefined> {
  const row = await tx.customerMessage.findUnique({ where: { outboxId: leaving.outboxId } });
  // Anything but a letter is an answer to the customer's own message.
  if (!row) return leaving.message;
  const [ctx, sent] = [ownBooks(tx, app), asSent(row)];
  const letter = await asItMayGo(ctx, sent, leaving);
  const morning = sent.kind === 'reminder' ? nextMorning(ctx) : undefined;
  const where = { id: sent.id };
  // A reminder counts towards the maximum from the moment that it may have gone.
  if (typeof letter === 'string') {
    await tx.customerMessage.update({
      where,
      data: { reason: letter, ...(letter !== 'unconfirmed' && { reminded: [] }) },
    });
  } else if (morning) {
    await tx.customerMessage.update({
      where,
      data: { state: 'waiting', outboxId: null, dueAt: morning, reminded: [] },
    });
  } else {
    const reminded = sent.kind === 'reminder' ? letter.debts : [];
    await tx.customerMessage.update({ where, data: { letter: letter as object, reminded, dueAt: ctx.at } });
    return messageOf(letter, sent.token, leaving.isWindowOpen);
  }
  return undefined;
}

async function asItMayGo(ctx: BooksContext, sent: Sent, leaving: Leaving): Promise<Letter | Reason> {
  // A document that comes twice does little harm, and a reminder does.
  if (sent.kind === 'reminder' && leaving.mayHaveGone) return 'unconfirmed';
  if (sent.reason) return sent.reason as Reason;
  const to = await readRecipient(ctx, String(sent.customerId));
  if (!to?.phone || phoneKey(to.phone) !== phoneKey(leaving.guest.phone)) return 'otherNumber';
  const letter = await upToDate(ctx, to, sent.letter);
  if (!letter) return sent.kind === 'reminder' ? 'settled' : 'outdated';
  return (await obstacleTo(ctx, to.phone, letter, leaving.isWindowOpen)) ?? letter;
}

/** A reminder states what is open now, of the debts that were approved. A document goes as it was shown, or not at all. */
async function upToDate(ctx: BooksContext, to: Recipient, letter: Letter): Promise<Letter | undefined> {
  const { kind, debts = [], record } = letter;
  if (kind === 'reminder') {
    const open = (await overdueDebts(ctx, to.id)).filter((debt) => debts.includes(keyOf(debt)));
    return reminderOf(ctx, to, open);
  }
  if (kind === 'quote') return (await currentQuote(ctx, letter)) && letter;
  if (kind !== 'invoice' || !record) return letter;
  const invoice = await readRow(ctx, builtInTable(ctx.catalog, 'invoice'), 'read', record.id);
  return invoice?.status === 'cancelled' ? undefined : letter;
}
