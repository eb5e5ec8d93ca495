// What has been sent to customers, and how far it got.
import { z } from 'zod';
import { defineAction, textInput } from '../../../core/actions/action.js';
import type { Actor } from '../../../core/auth/actor.js';
import { formatTimestamp } from '../../../core/i18n/format.js';
import { say } from '../../../core/i18n/translate.js';
import { Refusal } from '../../../core/refusal.js';
import { isUnrestricted } from '../../../core/tables/access.js';
import { findCustomer } from '../../debts/index.js';
import { lineOf } from '../progress.js';
import { DAYTIME } from '../reminders.js';
import { asSent, type Sent } from '../sent.js';
import { TEXTS } from '../texts.js';

const MAX_LISTED = 15;

export const sentOutput = z.object({
  id: z.guid(),
  state: z.string().describe('waiting, queued, sent, delivered, read, failed, unconfirmed or cancelled'),
  reason: z.string().nullish().describe('Why it was cancelled'),
  error_code: z.int().nullish().describe("Meta's code for the failure"),
});

export const listCustomerMessages = defineAction({
  name: 'list_customer_messages',
  description: 'What was sent to customers lately and whether they have read it, and the schedule of reminders.',
  input: z.object({ customer: textInput.nullish() }),
  roles: ['admin', 'member'],
  risk: 'read',
  isForChat: true,
  async run(ctx, { customer }) {
    const { tx, actor } = ctx;
    const { locale, timezone } = actor;
    const where = { ...sentBy(actor), customerId: customer ? BigInt(await findCustomer(ctx, customer)) : undefined };
    const rows = (await tx.customerMessage.findMany({ where, orderBy: { id: 'desc' }, take: MAX_LISTED })).map(asSent);
    const lines = rows.map(
      (sent) => `${formatTimestamp(sent.dueAt.toISOString(), locale, timezone)}\n${lineOf(sent, locale)}`,
    );
    const { afterDays, everyDays, maximum } = (await tx.reminderSchedule.findFirst()) ?? {};
    const schedule =
      afterDays && everyDays && maximum
        ? `${say(locale, TEXTS.schedule.on)}. ${say(locale, TEXTS.schedule.terms, { afterDays, everyDays, maximum, ...DAYTIME })}`
        : `${say(locale, TEXTS.schedule.off)}.`;
    const text = [...(rows.length > 0 ? lines : [say(locale, TEXTS.sending.none)]), schedule].join('\n\n');
    return { data: rows.map(toOutput), answer: { text, isFinal: true }, foreignText: rows.length > 0 };
  },
});

export const showCustomerMessage = defineAction({
  name: 'show_customer_message',
  description: 'How far a message to a customer has got.',
  input: z.object({ id: z.guid() }),
  roles: ['admin', 'member'],
  risk: 'read',
  keyNeeds: { table: 'invoice' },
  isForChat: true,
  async run({ tx, actor }, { id }) {
    const row = await tx.customerMessage.findFirst({ where: { ...sentBy(actor), token: id } });
    if (!row) throw new Refusal('not_found', 'No message to a customer has that id.', 'id');
    return { data: toOutput(asSent(row)) };
  },
});

function sentBy(actor: Actor): { senderId?: number | null } {
  return isUnrestricted(actor) ? {} : { senderId: actor.userId };
}

function toOutput({ token, state, reason, errorCode }: Sent): z.infer<typeof sentOutput> {
  return {
    id: token,
    state,
    reason: state === 'cancelled' ? reason : null,
    error_code: state === 'failed' ? errorCode : null,
  };
}
