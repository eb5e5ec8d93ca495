// Reminders of payment: one on a tap, or all on a schedule.
import { z } from 'zod';
import { type ActionContext, defineAction, type Outcome, textInput } from '../../../core/actions/action.js';
import { say } from '../../../core/i18n/translate.js';
import { openGuestChat } from '../../../core/messaging/guests/guest.js';
import { Refusal } from '../../../core/refusal.js';
import { findCustomer } from '../../debts/index.js';
import { wordsOf } from '../letters.js';
import { DAYTIME, MAX_REMINDERS, nextMorning, overdueDebts, reminderOf } from '../reminders.js';
import { customersToRemind, isRemindedToday, planReminder, type Terms } from '../schedule.js';
import { callOff } from '../sent.js';
import { TEXTS } from '../texts.js';
import { addresseeOf, carryOut, consentInput, greetingOf, nameFor, propose, quoted, waitLine } from './sending.js';

const USUAL: Terms = { afterDays: 3, everyDays: 7, maximum: 3 };
const MAX_PREVIEWED = 10;

export const remindCustomer = defineAction({
  name: 'remind_customer',
  description: 'Sends a customer one polite reminder of all that they have overdue.',
  input: z.object({ customer: textInput, consent: consentInput }),
  roles: ['admin'],
  risk: 'write',
  isForChat: true,
  async run(asked, { customer, consent }) {
    // The tap may come a day after the request.
    const ctx = { ...asked, at: new Date() };
    const { locale } = ctx.actor;
    const to = await addresseeOf(ctx, await findCustomer(ctx, customer));
    const blanks = { name: nameFor(ctx, to), maximum: MAX_REMINDERS };
    await greetingOf(ctx, to);
    await openGuestChat(ctx.tx, to.phone);
    const overdue = await overdueDebts(ctx, to.id);
    const debts = overdue.filter(({ reminded }) => reminded < MAX_REMINDERS);
    const letter = await reminderOf(ctx, to, debts);
    if (!letter)
      throw Refusal.plain(
        'conflict',
        say(locale, overdue.length > 0 ? TEXTS.reminders.enough : TEXTS.reminders.nothing, blanks),
      );
    if (await isRemindedToday(ctx, to.id)) throw Refusal.plain('limit', say(locale, TEXTS.reminders.today, blanks));

    const morning = nextMorning(ctx);
    const remarks = [
      say(locale, TEXTS.reminders.count, { ...blanks, count: Math.max(...debts.map(({ reminded }) => reminded)) + 1 }),
      ...(debts.some(({ isPaused }) => isPaused) ? [say(locale, TEXTS.reminders.hasReplied, blanks)] : []),
      ...waitLine(ctx.actor, morning),
    ];
    const { plan, ...proposal } = await propose(ctx, { to, letter, consent, remarks });
    // It is queued here, under the lock on the number, so that two taps at once make one reminder.
    return { ...proposal, plan: await carryOut(ctx.tx, ctx.actor, plan, morning) };
  },
  complete: async (_ctx, outcome: Outcome) => outcome,
});

export const setReminderSchedule = defineAction({
  name: 'set_reminder_schedule',
  description: 'Turns automatic reminders to all overdue customers on or off. Leave out what was not said.',
  input: z.object({
    on: z.boolean(),
    after_days: z.int().min(1).max(365).nullish().describe('Past the due date'),
    every_days: z.int().min(3).max(365).nullish(),
    maximum: z.int().min(1).max(MAX_REMINDERS).nullish().describe('For one invoice'),
  }),
  roles: ['admin'],
  risk: 'write',
  keyNeeds: 'a_person',
  async run(ctx, { on, ...given }) {
    const { tx, actor } = ctx;
    const { locale } = actor;
    if (!on) {
      await tx.reminderSchedule.deleteMany();
      await callOff(tx, { isScheduled: true }, 'switchedOff');
      const done = say(locale, TEXTS.schedule.off);
      return { data: { on }, card: { done, proposal: done, lines: [] } };
    }
    const before = (await tx.reminderSchedule.findFirst()) ?? USUAL;
    const terms = {
      afterDays: given.after_days ?? before.afterDays,
      everyDays: given.every_days ?? before.everyDays,
      maximum: given.maximum ?? before.maximum,
    };
    await tx.reminderSchedule.upsert({
      where: { id: 1 },
      create: { id: 1, ...terms },
      update: { ...terms, dueAt: new Date() },
    });
    const lines = [say(locale, TEXTS.schedule.terms, { ...terms, ...DAYTIME }), ...(await preview(ctx, terms))];
    const card = { done: say(locale, TEXTS.schedule.on), proposal: say(locale, TEXTS.schedule.proposal), lines };
    return { data: { on, ...terms }, card, approver: 'admin' };
  },
});

/** Who is due now, who of them cannot be written to, and the words that the first would get. */
async function preview(ctx: ActionContext, terms: Terms): Promise<string[]> {
  const { locale } = ctx.actor;
  const customers = await customersToRemind(ctx, terms);
  const lines: string[] = [];
  let words: string | undefined;
  for (const id of customers.slice(0, MAX_PREVIEWED)) {
    const planned = await planReminder(ctx, terms, id);
    if (!planned) continue;
    const { to, letter, obstacle } = planned;
    words ??= wordsOf(letter, false).text;
    const fate = obstacle ? `🚫 ${say(locale, TEXTS.reasons[obstacle])}` : `+${to.phone}`;
    lines.push(`• ${to.name} · ${letter.blanks.amount} · ${fate}`);
  }
  if (!words) return [];
  if (customers.length > MAX_PREVIEWED)
    lines.push(say(locale, TEXTS.reminders.more, { count: customers.length - MAX_PREVIEWED }));
  return [say(locale, TEXTS.schedule.dueNow), ...lines, ...quoted(words)];
}
