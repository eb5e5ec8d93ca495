// Deciding on someone whom Kontor already knows of: a stranger who wrote, or a user who was removed.

import { z } from 'zod';
import { defineAction, textInput } from '../../actions/action.js';
import { lockBusiness } from '../../business.js';
import { Refusal } from '../../refusal.js';
import { TEXTS } from '../../texts.js';
import { adopt, findUser, keyPhones } from '../identity.js';
import { parsePhone, phoneKey } from '../phone.js';
import { fullName, PEOPLE, splitName } from '../users.js';
import { name, outcome, role } from './users.js';

export const admitStranger = defineAction({
  name: 'admit_stranger',
  description: 'Lets in someone who wrote without access, even if WhatsApp hides their number.',
  input: z.object({ stranger: z.string().describe('Their address in the list of strangers'), name, role }),
  roles: ['admin'],
  risk: 'approval',
  async run(ctx, input) {
    const { tx } = ctx;
    await lockBusiness(tx);
    await keyPhones(tx, ctx.business.locale);
    const stranger = await tx.stranger.findUnique({ where: { address: input.stranger } });
    if (!stranger) throw new Refusal('not_found', 'No stranger has written from that address.', 'stranger');
    const address = stranger.phone ? { phone: stranger.phone.slice(1) } : { bsuid: stranger.address };
    const known = await findUser(tx, address);
    if (known) throw new Refusal('conflict', `They are already a user: ${fullName(known)}.`);
    const user = await tx.user.create({ data: { ...splitName(input.name), role: input.role } });
    return outcome(ctx, await adopt(tx, user, address), TEXTS.cards.saved, TEXTS.cards.save);
  },
});

export const dismissStranger = defineAction({
  name: 'dismiss_stranger',
  description: 'Takes someone off the list of strangers, until they write again.',
  input: z.object({ stranger: z.string().describe('Their address in the list of strangers') }),
  roles: ['admin'],
  risk: 'write',
  run: async ({ tx }, { stranger }) => ({ data: await tx.stranger.deleteMany({ where: { address: stranger } }) }),
});

export const restoreUser = defineAction({
  name: 'restore_user',
  description: 'Gives a removed user their access and their records back.',
  input: z.object({ user: textInput.pipe(z.string().regex(/^#?\d{1,9}$/)).describe('Their #id') }),
  roles: ['admin'],
  risk: 'approval',
  async run(ctx, input) {
    const { tx, business } = ctx;
    await lockBusiness(tx);
    await keyPhones(tx, business.locale);
    const id = Number(input.user.replace('#', ''));
    const user = await tx.user.findFirst({ where: { ...PEOPLE, id, active: false } });
    if (!user) throw new Refusal('not_found', `No removed user has the id ${id}.`, 'user');
    const phone = parsePhone(user.phone ?? '', business.locale);
    const heir = phone && (await tx.user.findFirst({ where: { phoneKey: phoneKey(phone), active: true } }));
    if (heir) throw new Refusal('conflict', `${fullName(heir)} has the number ${phone} now.`);
    await tx.user.update({ where: { id }, data: { active: true } });
    await keyPhones(tx, business.locale);
    return outcome(ctx, user, TEXTS.cards.saved, TEXTS.cards.save);
  },
});
