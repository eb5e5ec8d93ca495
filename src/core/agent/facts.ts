// Standing instructions, such as "Shell is always fuel", that agents are given with every message.
import { z } from 'zod';
import { type ActionContext, defineAction } from '../actions/action.js';
import { ROLES } from '../auth/actor.js';
import { say } from '../i18n/translate.js';
import { Refusal } from '../refusal.js';
import { listHeading, oneLine } from '../tables/display.js';
import { TEXTS } from '../texts.js';

const MAX_FACTS = 30;

export const rememberFact = defineAction({
  name: 'remember_fact',
  description: 'Keeps a standing fact or rule for later messages.',
  input: z.object({
    text: z.string().trim().min(1).max(200).describe("One sentence, in the user's words"),
    for_business: z
      .boolean()
      .nullish()
      .describe("True for an admin's rule about the business, false for a personal one"),
  }),
  roles: ROLES,
  risk: 'write',
  isForChat: true,
  async run({ tx, actor }, input) {
    // Everyone's agents read a business fact, so only an admin may write one.
    if (input.for_business && actor.role !== 'admin') {
      throw new Refusal('forbidden', 'Only an admin can set a fact for everyone. It can be kept for this user alone.');
    }
    const userId = input.for_business ? null : actor.userId;
    if ((await tx.fact.count({ where: { userId } })) >= MAX_FACTS) {
      throw new Refusal('limit', `${MAX_FACTS} facts are kept at most. One must be forgotten first.`);
    }
    const { id, text } = await tx.fact.create({ data: { userId, authorId: actor.userId, text: oneLine(input.text) } });
    const what = say(actor.locale, userId === null ? TEXTS.facts.business : TEXTS.facts.personal);
    return {
      data: { fact_id: id, text },
      approver: userId === null ? 'asker' : undefined,
      card: {
        done: say(actor.locale, TEXTS.cards.saved, { what }),
        proposal: say(actor.locale, TEXTS.cards.save, { what }),
        lines: [text],
      },
    };
  },
});

export const listFacts = defineAction({
  name: 'list_facts',
  description: 'Lists the facts that are kept, with their ids.',
  input: z.object({}),
  roles: ROLES,
  risk: 'read',
  isForChat: true,
  async run(ctx) {
    const { locale } = ctx.actor;
    const facts = await ctx.tx.fact.findMany({ where: visibleTo(ctx), orderBy: { id: 'asc' } });
    const lines = facts.map(
      ({ id, text, userId }) =>
        `• #${id} ${text} (${say(locale, userId === null ? TEXTS.facts.business : TEXTS.facts.personal)})`,
    );
    const basis = listHeading(locale, say(locale, TEXTS.facts.title), facts.length);
    const hint = facts.slice(-1).map(({ id }) => `_${say(locale, TEXTS.facts.howToForget, { id })}_`);
    return {
      data: facts.map(({ id, text, userId }) => ({ id, text, for_business: userId === null })),
      answer: { basis, text: [basis, ...lines, ...hint].join('\n') },
    };
  },
});

export const forgetFact = defineAction({
  name: 'forget_fact',
  description: 'Forgets a fact.',
  input: z.object({ id: z.int32() }),
  roles: ROLES,
  risk: 'write',
  isForChat: true,
  async run(ctx, { id }) {
    const { locale, role } = ctx.actor;
    const fact = await ctx.tx.fact.findFirst({ where: { id, ...visibleTo(ctx) } });
    if (!fact)
      throw new Refusal('not_found', `There is no fact ${id}.`).saying(say(locale, TEXTS.facts.unknown, { id }));
    if (fact.userId === null && role !== 'admin')
      throw Refusal.plain('forbidden', say(locale, TEXTS.refusals.notForRole));
    await ctx.tx.fact.delete({ where: { id } });
    const what = say(locale, fact.userId === null ? TEXTS.facts.business : TEXTS.facts.personal);
    return {
      data: { forgotten_id: id },
      approver: fact.userId === null ? 'asker' : undefined,
      card: {
        done: say(locale, TEXTS.cards.deleted, { what }),
        proposal: say(locale, TEXTS.cards.delete, { what }),
        lines: [fact.text],
      },
    };
  },
});

function visibleTo({ actor }: ActionContext): { OR: { userId: number | null }[] } {
  return { OR: [{ userId: null }, { userId: actor.userId }] };
}
