// What a customer has told the business outside the chat, such as on the phone or on paper.
import { z } from 'zod';
import { defineAction, textInput } from '../../../core/actions/action.js';
import { say } from '../../../core/i18n/translate.js';
import { openGuestChat } from '../../../core/messaging/guests/guest.js';
import { Refusal } from '../../../core/refusal.js';
import { findCustomer } from '../../debts/index.js';
import { consentOf, recordConsent } from '../consent.js';
import { TEXTS } from '../texts.js';
import { addresseeOf } from './sending.js';

export const setCustomerConsent = defineAction({
  name: 'set_customer_consent',
  description: 'Records that a customer has agreed to get messages on WhatsApp, or no longer does.',
  input: z.object({ customer: textInput, agreed: z.boolean() }),
  roles: ['admin', 'member'],
  risk: 'write',
  isForChat: true,
  async run(ctx, { customer, agreed }) {
    const { tx, actor } = ctx;
    const { locale } = actor;
    const { name, phone } = await addresseeOf(ctx, await findCustomer(ctx, customer));
    const guest = await openGuestChat(tx, phone);
    if (agreed && (await consentOf(tx, guest)) === 'stopped')
      throw Refusal.plain('conflict', say(locale, TEXTS.reasons.stopped));
    if (agreed) await recordConsent(tx, guest, actor.name);
    else await tx.customerConsent.deleteMany({ where: { guestId: guest.id, stoppedAt: null } });
    const card = {
      done: say(locale, agreed ? TEXTS.consent.recorded : TEXTS.consent.withdrawn),
      proposal: say(locale, agreed ? TEXTS.consent.record : TEXTS.consent.withdraw),
      lines: [`${name} · +${phone}`, ...(agreed ? [say(locale, TEXTS.consent.vouch, { name })] : [])],
    };
    return { data: { agreed }, card, approver: agreed ? 'asker' : undefined };
  },
});
