// Reminders and recurring reports. Each belongs to the user who set it, and goes to them alone.
// They arrive on WhatsApp, where an API key would never see them.
import { z } from 'zod';
import {
  type Action,
  type ActionContext,
  defineAction,
  type Outcome,
  type Request,
} from '../../core/actions/action.js';
import { ROLES } from '../../core/auth/actor.js';
import { say } from '../../core/i18n/translate.js';
import { Refusal } from '../../core/refusal.js';
import { listHeading, oneLine } from '../../core/tables/display.js';
import { TEXTS as CORE_TEXTS } from '../../core/texts.js';
import { kindOf, nameOf } from './recurring/entry.js';
import type { Rule } from './rule.js';
import { TEXTS } from './texts.js';
import { describeTiming } from './timing.js';
import { readWhen, type When, whenInput } from './when.js';

export const MAX_SCHEDULES = 50;
const MAX_TITLE = 500;
/** Such as 2026-03 or 2026-03-01..2026-03-07. One that is open at its end does move on. */
const FIXED_PERIOD = /^\d{4}[-.\dq]*(?<!\.)$/i;

const title = z.string().trim().min(1).max(MAX_TITLE);

export const scheduleReminder = defineAction({
  name: 'schedule_reminder',
  description: 'Sends the user a text later, once or repeatedly.',
  input: z.object({ text: title.describe("What to be reminded of, in the user's words"), when: whenInput }),
  roles: ROLES,
  risk: 'write',
  keyNeeds: 'a_person',
  isForChat: true,
  run: (ctx, { text, when }) => save(ctx, text, when),
});

export const scheduleInstruction = defineAction({
  name: 'schedule_instruction',
  description: 'Has the assistant carry out an instruction later, once or repeatedly. Only where no other tool fits.',
  input: z.object({ instruction: title.describe("In the user's words, without the timing"), when: whenInput }),
  roles: ROLES,
  risk: 'write',
  keyNeeds: 'a_person',
  isForChat: true,
  async run(ctx, { instruction, when }) {
    // It will run as the user's own words, so the user sees the model's wording of them first.
    return { ...(await save(ctx, instruction, when, { instruction })), approver: 'asker' };
  },
});

/** Makes `schedule_<name>`, which runs a read-only action later, without a model. */
export function scheduling(action: Action): Action {
  if (action.risk !== 'read') throw new Error(`${action.name} writes, so it cannot run unattended.`);
  return defineAction({
    name: `schedule_${action.name}`,
    description: `Sends this later, once or repeatedly: ${action.description}`,
    input: z.object({ title: title.describe("Short, in the user's language"), when: whenInput, input: action.input }),
    roles: action.roles,
    risk: 'write',
    keyNeeds: 'a_person',
    isForChat: true,
    async run(ctx, { title, when, input }) {
      const { period } = input as { period?: unknown };
      if (when.repeat && typeof period === 'string' && FIXED_PERIOD.test(period)) {
        throw new Refusal('invalid', `"${period}" would be the same each time. Use a period such as last_week.`);
      }
      // A request that cannot be met is refused now, while someone is there to mend it.
      const { answer } = await action.run(ctx, input);
      return save(ctx, title, when, { wish: { action: action.name, input }, basis: answer?.basis });
    },
  });
}

export const listSchedules = defineAction({
  name: 'list_schedules',
  description: "Lists the user's reminders and scheduled reports, with their ids.",
  input: z.object({}),
  roles: ROLES,
  risk: 'read',
  isForChat: true,
  async run(ctx) {
    const rows = await ctx.tx.schedule.findMany({
      where: { userId: userOf(ctx) },
      orderBy: [{ dueAt: 'asc' }, { id: 'asc' }],
    });
    const { locale } = ctx.actor;
    const data = rows.map(({ id, title, wish, rule, dueAt }) => ({
      id,
      title: kindOf(wish) ? `${say(locale, nameOf({ wish }))}: ${title}` : title,
      when: describeTiming(ctx.actor, rule as Rule | null, dueAt).join(' · '),
    }));
    const basis = listHeading(locale, say(locale, TEXTS.schedules.list), rows.length);
    const hint = rows.slice(0, 1).map(({ id }) => `_${say(locale, TEXTS.schedules.howToCancel, { id })}_`);
    const lines = data.map(({ id, title, when }) => `• #${id} ${title} · ${when}`);
    return { data, answer: { basis, text: [basis, ...lines, ...hint].join('\n') } };
  },
});

export const cancelSchedules = defineAction({
  name: 'cancel_schedules',
  description: 'Ends reminders or scheduled reports.',
  input: z.object({ ids: z.array(z.int32()).min(1).max(MAX_SCHEDULES) }),
  roles: ROLES,
  risk: 'write',
  isForChat: true,
  async run(ctx, { ids }) {
    const { locale } = ctx.actor;
    const where = { id: { in: ids }, userId: userOf(ctx) };
    const rows = await ctx.tx.schedule.findMany({ where, orderBy: { id: 'asc' } });
    const unknown = ids.find((id) => !rows.some((row) => row.id === id));
    if (unknown !== undefined) throw Refusal.plain('not_found', say(locale, TEXTS.schedules.unknown, { id: unknown }));
    await ctx.tx.schedule.deleteMany({ where });
    const what = rows.map((row) => `${say(locale, nameOf(row))} #${row.id}`).join(', ');
    return {
      data: { cancelled_ids: ids },
      card: {
        done: say(locale, CORE_TEXTS.cards.deleted, { what }),
        proposal: say(locale, CORE_TEXTS.cards.delete, { what }),
        lines: rows.map((row) => row.title),
      },
      approver: rows.length > 1 ? 'asker' : undefined,
    };
  },
});

async function save(
  ctx: ActionContext,
  words: string,
  when: When,
  report?: { wish?: Pick<Request, 'action' | 'input'>; instruction?: string; basis?: string },
): Promise<Outcome> {
  const { tx, actor } = ctx;
  const { locale, timezone } = actor;
  const userId = await ownerOfNew(ctx);
  const { rule, first } = readWhen(when, ctx.at, timezone);
  const stored = JSON.parse(JSON.stringify({ rule, wish: report?.wish, instruction: report?.instruction }));
  const { id, title } = await tx.schedule.create({
    data: { ...stored, userId, title: oneLine(words, MAX_TITLE), day: first.day, dueAt: first.at, timezone },
  });
  const what = say(locale, report ? TEXTS.schedules.report : TEXTS.schedules.reminder);
  const timing = describeTiming(actor, rule, first.at);
  return {
    data: { schedule_id: id, when: timing.join(' · ') },
    card: {
      done: say(locale, CORE_TEXTS.cards.saved, { what: `${what} #${id}` }),
      proposal: say(locale, CORE_TEXTS.cards.save, { what }),
      lines: [title, ...timing],
      notes: report?.basis ? [`_${say(locale, TEXTS.schedules.sample, { basis: report.basis })}_`] : [],
    },
  };
}

/** The actor's id, if they may have one more schedule. */
export async function ownerOfNew(ctx: ActionContext): Promise<number> {
  const userId = userOf(ctx);
  if ((await ctx.tx.schedule.count({ where: { userId } })) < MAX_SCHEDULES) return userId;
  throw new Refusal('limit', `A user can have ${MAX_SCHEDULES} reminders and reports. One must be cancelled first.`);
}

function userOf({ actor }: ActionContext): number {
  if (actor.userId === null) throw new Refusal('invalid', 'Only a user has a chat to be reminded in.');
  return actor.userId;
}
