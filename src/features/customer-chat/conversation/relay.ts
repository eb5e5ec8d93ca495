// The staff's side of a hand-over. No agent has these actions: a person's own reply or tap is the only way to them.
import { z } from 'zod';
import { type Action, type ActionCall, type ActionContext, defineAction } from '../../../core/actions/action.js';
import { say } from '../../../core/i18n/translate.js';
import { compose } from '../../../core/messaging/format/compose.js';
import { chatOf, type Guest, guestOfChat, queueForGuest } from '../../../core/messaging/guests/guest.js';
import type { StaffAnswer } from '../../../core/messaging/guests/host.js';
import { isWindowOpen } from '../../../core/messaging/outbox/nudge.js';
import { Refusal } from '../../../core/refusal.js';
import { oneLine } from '../../../core/tables/display.js';
import { consentOf } from '../consent.js';
import { customerAt } from '../numbers.js';
import { TEXTS as LETTER_TEXTS } from '../texts.js';
import { endHandOver, isWithStaff, updateConversation, withStaff } from './hand-over.js';
import { TEXTS } from './texts.js';

const answerCustomer = defineAction({
  name: 'answer_customer',
  description: "Passes a user's reply on to the customer whose message it quotes.",
  input: z.object({
    guestId: z.int(),
    text: z.string().optional(),
    isHeard: z.boolean().optional(),
    file: z.object({ fileId: z.int(), name: z.string(), mimeType: z.string() }).optional(),
  }),
  roles: ['admin', 'member'],
  risk: 'write',
  keyNeeds: 'a_person',
  isForChat: true,
  async run(ctx, { guestId, text = '', isHeard, file }) {
    const { tx } = ctx;
    const { locale } = ctx.actor;
    const { guest, name } = await customerOfChat(ctx, guestId);
    if (!text.trim() && !file) throw Refusal.plain('invalid', say(locale, TEXTS.relay.notPassable));
    // Whoever writes again after a STOP wants that message answered.
    if ((await consentOf(tx, guest)) === 'stopped' && !isWithStaff(await updateConversation(tx, guestId, {})))
      throw Refusal.plain('conflict', say(locale, LETTER_TEXTS.reasons.stopped));

    for (const message of compose({ text, listLabel: '' })) await queueForGuest(tx, guestId, message);
    if (file) await queueForGuest(tx, guestId, { type: 'file', ...file });
    await updateConversation(tx, guestId, { ...withStaff(), passedOn: 0 });
    const isOpen = await isWindowOpen(tx, chatOf(guestId));
    const card = {
      done: say(locale, isOpen ? TEXTS.relay.sent : TEXTS.relay.held, { name }),
      proposal: say(locale, TEXTS.relay.send, { name }),
      // The history keeps a card's lines for good, so the words are not among them.
      lines: [],
      notes: isOpen ? [] : [say(locale, TEXTS.relay.windowClosed, { link: `https://wa.me/${guest.phone}` })],
    };
    return { data: {}, card, doubts: isHeard ? [`🎤 “${oneLine(text, text.length)}”`] : [] };
  },
});

const finishHandOver = defineAction({
  name: 'end_hand_over',
  description: "Gives a customer's chat back to the assistant.",
  input: z.object({ guestId: z.int() }),
  roles: ['admin', 'member'],
  risk: 'write',
  keyNeeds: 'a_person',
  isForChat: true,
  async run(ctx, { guestId }) {
    const { name } = await customerOfChat(ctx, guestId);
    await updateConversation(ctx.tx, guestId, { passedOn: 0 });
    await endHandOver(ctx.tx, guestId);
    const done = say(ctx.actor.locale, TEXTS.relay.ended, { name });
    return { data: {}, card: { done, proposal: done, lines: [] } };
  },
});

export const RELAY_ACTIONS: Action[] = [answerCustomer, finishHandOver];

export function relay(guestId: number, answer: StaffAnswer | 'done'): ActionCall {
  return answer === 'done'
    ? { action: finishHandOver.name, input: { guestId } }
    : { action: answerCustomer.name, input: { guestId, ...answer } };
}

async function customerOfChat(ctx: ActionContext, guestId: number): Promise<{ guest: Guest; name: string }> {
  const guest = await guestOfChat(ctx.tx, chatOf(guestId));
  const customer = guest && (await customerAt(ctx, guest.phone));
  if (!guest || !customer) throw Refusal.plain('conflict', say(ctx.actor.locale, TEXTS.relay.noCustomer));
  return { guest, name: oneLine(customer.name) };
}
