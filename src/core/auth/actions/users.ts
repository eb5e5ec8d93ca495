// Letting people in, and out. Each write grants or takes rights, so each waits for a tap.

import { z } from 'zod';
import { type ActionContext, defineAction, type Outcome, textInput } from '../../actions/action.js';
import { lockBusiness } from '../../business.js';
import { formatTimestamp } from '../../i18n/format.js';
import { say, type Translations } from '../../i18n/translate.js';
import { blaming, Refusal } from '../../refusal.js';
import { listHeading, oneLine } from '../../tables/display.js';
import { resolvePerson } from '../../tables/links.js';
import { TEXTS } from '../../texts.js';
import { type Actor, ROLES, type Role } from '../actor.js';
import { freeAlias, keyPhones } from '../identity.js';
import { createInvite, INVITE_DAYS, type Invitation, listInvites } from '../invites.js';
import { isReachable, parsePhone, phoneKey } from '../phone.js';
import { listStrangers } from '../strangers.js';
import { fullName, PEOPLE, splitName, type User } from '../users.js';

export const name = z.string().trim().min(1).max(100);
export const role = z.enum(ROLES);
const who = textInput.describe('Name, phone or #id');

export const admitUser = defineAction({
  name: 'admit_user',
  description: 'Lets a person in by their phone number.',
  input: z.object({ phone: textInput, name, role }),
  roles: ['admin'],
  risk: 'approval',
  onlyAdds: true,
  async run(ctx, input) {
    const phone = readPhone(ctx, input.phone);
    await keyPhones(ctx.tx, ctx.business.locale);
    const where = { phoneKey: phoneKey(phone) };
    const known = await ctx.tx.user.findUnique({ where });
    if (known?.active) throw new Refusal('conflict', `${fullName(known)} already has the number ${phone}.`);
    const data = { ...splitName(input.name), role: input.role, active: true };
    // Someone else may have a removed user's number by now, and must not inherit their records.
    const isReturning = known && fullName(known) === fullName(data);
    if (known && !isReturning) await ctx.tx.user.update({ where, data: { phoneKey: null, bsuid: null } });
    const user = await ctx.tx.user.upsert({ where, create: { ...data, ...where, phone }, update: data });
    return outcome(ctx, user, TEXTS.cards.saved, TEXTS.cards.save);
  },
});

export const changeUser = defineAction({
  name: 'change_user',
  description: "Changes a user's role, name, phone number or daily model budget. Null keeps.",
  input: z.object({
    user: who,
    role: role.nullish(),
    name: name.nullish(),
    phone: textInput.nullish(),
    daily_budget: z
      .union([z.number().min(0).max(1e6), z.literal('default')])
      .nullish()
      .describe('US dollars'),
  }),
  roles: ['admin'],
  risk: 'approval',
  async run(ctx, input) {
    const before = await lockUser(ctx, input.user);
    if (input.role && input.role !== 'admin') await keepAnAdmin(ctx, before);
    const data = {
      ...(input.name && splitName(input.name)),
      ...(input.phone && (await renumber(ctx, before, input.phone))),
      role: input.role ?? undefined,
      dailyBudget: input.daily_budget === 'default' ? null : (input.daily_budget ?? undefined),
    };
    const after = await ctx.tx.user.update({ where: { id: before.id }, data });
    const budget =
      data.dailyBudget === undefined
        ? ''
        : ` · ${say(ctx.actor.locale, TEXTS.users.budget, { amount: data.dailyBudget ?? 'default' })}`;
    return outcome(
      ctx,
      after,
      TEXTS.cards.changed,
      TEXTS.cards.change,
      `${[...new Set([before, after].map((user) => describe(ctx.actor.locale, user)))].join(' → ')}${budget}`,
    );
  },
});

export const removeUser = defineAction({
  name: 'remove_user',
  description: "Suspends a user's access. Their records stay, and their reminders and waiting messages pause.",
  input: z.object({ user: who }),
  roles: ['admin'],
  risk: 'approval',
  async run(ctx, input) {
    const user = await lockUser(ctx, input.user);
    await keepAnAdmin(ctx, user);
    await ctx.tx.user.update({ where: { id: user.id }, data: { active: false } });
    return outcome(ctx, user, TEXTS.cards.deleted, TEXTS.cards.delete);
  },
});

export const inviteUser = defineAction({
  name: 'invite_user',
  description: 'Makes a one-time link that lets a person in, for when their number is not known.',
  input: z.object({ name: name.nullish(), role }),
  roles: ['admin'],
  risk: 'approval',
  isForChat: true,
  async run({ tx, actor: { locale, userId }, business, forModel }, input) {
    if (!business.displayNumber) {
      throw new Refusal(
        'conflict',
        "The business's WhatsApp number is not known yet. Start Kontor once, so that Meta can name it.",
      );
    }
    const link = `https://wa.me/${business.displayNumber}?text=${await createInvite(tx, input.name ?? '', input.role, userId)}`;
    const what = say(locale, TEXTS.users.invitation);
    return {
      data: forModel ? { invited: true } : { link },
      card: {
        done: say(locale, TEXTS.cards.created, { what }),
        proposal: say(locale, TEXTS.cards.create, { what }),
        lines: [[input.name && oneLine(input.name), roleName(locale, input.role)].filter(Boolean).join(' · ')],
        notes: [say(locale, TEXTS.users.passOn, { days: INVITE_DAYS }), link],
      },
    };
  },
});

export const listUsers = defineAction({
  name: 'list_users',
  description: 'Lists the users, the open invitations, and the strangers who wrote without being let in.',
  input: z.object({}),
  roles: ['admin'],
  risk: 'read',
  async run({ tx, actor }) {
    const { locale } = actor;
    const users = await tx.user.findMany({ where: { ...PEOPLE, active: true }, orderBy: { id: 'asc' } });
    const strangers = await listStrangers(tx);
    const invitations = await listInvites(tx);
    const invited = invitations.map((each) => `• ${describeInvitation(actor, each)}`);
    const asked = strangers.map((each) => `• ${oneLine(each.profileName ?? '–')} · ${each.phone ?? each.address}`);
    const basis = listHeading(locale, say(locale, TEXTS.users.title), users.length);
    const lines = [
      basis,
      ...users.map((user) => `• ${describe(locale, user)}`),
      ...(invited.length > 0 ? [say(locale, TEXTS.users.invitations), ...invited] : []),
      ...(asked.length > 0 ? [say(locale, TEXTS.users.asked), ...asked] : []),
    ];
    return {
      data: {
        users: users.map(toData),
        invitations: invitations.map(({ invitedBy, expiresAt, ...rest }) => ({
          ...rest,
          invited_by: invitedBy,
          expires_at: expiresAt.toISOString(),
        })),
        strangers: strangers.map(({ address, phone, profileName, messages, lastSeenAt }) => ({
          name: profileName,
          phone: phone ?? address,
          messages,
          last_seen_at: lastSeenAt.toISOString(),
        })),
      },
      answer: { basis, text: lines.join('\n') },
      // A stranger chooses their own profile name.
      foreignText: strangers.length > 0,
    };
  },
});

function readPhone({ actor }: ActionContext, typed: string): string {
  const phone = parsePhone(typed, actor.locale);
  if (phone && isReachable(phone)) return phone;
  const advice = phone ? 'Check its digits.' : 'Write it with + and its country code.';
  throw new Refusal('invalid', `"${typed}" is not a phone number. ${advice}`, 'phone');
}

/** The columns for a user's new number. Whoever had the old one loses all that it gave them. */
async function renumber(
  ctx: ActionContext,
  user: User,
  typed: string,
): Promise<Partial<Pick<User, 'phone' | 'phoneKey' | 'waId' | 'bsuid'>>> {
  if (typed === user.phone) return {};
  const { tx } = ctx;
  const phone = readPhone(ctx, typed);
  const alias = { phoneKey: phoneKey(phone) };
  if (alias.phoneKey === user.phoneKey) return {};
  if (!(await freeAlias(tx, user.id, alias)))
    throw new Refusal('conflict', `Another user already has the number ${phone}.`, 'phone');
  await tx.consoleSession.deleteMany({ where: { userId: user.id } });
  await tx.invite.deleteMany({ where: { makerId: user.id } });
  return { phone, ...alias, waId: null, bsuid: null };
}

/** Changes to users take turns, so that two admins cannot demote each other at the same moment. */
async function lockUser(ctx: ActionContext, given: string): Promise<User> {
  await lockBusiness(ctx.tx);
  return findPerson(ctx, given);
}

/** The active user that a phone number, a name or an id stands for. */
export async function findPerson(ctx: ActionContext, given: string): Promise<User> {
  await keyPhones(ctx.tx, ctx.business.locale);
  const phone = parsePhone(given, ctx.actor.locale);
  const where = phone ? { phoneKey: phoneKey(phone) } : { id: await blaming('user', () => resolvePerson(ctx, given)) };
  const user = await ctx.tx.user.findFirst({ where: { ...PEOPLE, ...where, active: true } });
  if (!user)
    throw new Refusal('not_found', phone ? `No user has the number ${phone}.` : 'A key is not a user.', 'user');
  return user;
}

/** The operator can always add another admin. From chat, nobody could. */
async function keepAnAdmin({ tx, actor }: ActionContext, leaving: User): Promise<void> {
  if (leaving.role !== 'admin') return;
  const others = await tx.user.count({ where: { ...PEOPLE, role: 'admin', active: true, id: { not: leaving.id } } });
  if (others === 0 && actor.kind !== 'operator')
    throw new Refusal('conflict', 'That would leave no admin.').saying(TEXTS.users.lastAdmin);
}

function roleName(locale: string, role: Role): string {
  return say(locale, TEXTS.roles[role]);
}

function describe(locale: string, user: User): string {
  return [oneLine(fullName(user)), user.phone, roleName(locale, user.role as Role)].filter(Boolean).join(' · ');
}

export function describeInvitation({ locale, timezone }: Actor, invitation: Invitation): string {
  const { id, name, role, invitedBy, expiresAt } = invitation;
  const from = invitedBy && say(locale, TEXTS.users.invitedBy, { name: oneLine(invitedBy) });
  const until = say(locale, TEXTS.users.until, { time: formatTimestamp(expiresAt.toISOString(), locale, timezone) });
  return [`#${id} ${oneLine(name ?? '–')}`, roleName(locale, role), from, until].filter(Boolean).join(' · ');
}

function toData(user: User): unknown {
  return { id: user.id, name: fullName(user), phone: user.phone, role: user.role };
}

export function outcome(
  { actor: { locale } }: ActionContext,
  user: User,
  done: Translations,
  proposal: Translations,
  line = describe(locale, user),
): Outcome {
  const what = say(locale, TEXTS.users.user);
  return {
    data: toData(user),
    card: { done: say(locale, done, { what }), proposal: say(locale, proposal, { what }), lines: [line] },
  };
}
