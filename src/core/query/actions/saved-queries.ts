// A query under a name. Only the question is kept: each reader gets today's answer, within their own rights.

import { z } from 'zod';
import { type ActionContext, type Card, defineAction } from '../../actions/action.js';
import { type Actor, ROLES } from '../../auth/actor.js';
import { lockBusiness } from '../../business.js';
import type { SavedQuery } from '../../db/generated/client.js';
import { readRecords } from '../../export/actions.js';
import { say } from '../../i18n/translate.js';
import { Refusal } from '../../refusal.js';
import { isUnrestricted, readableTables } from '../../tables/access.js';
import { TEXTS } from '../../texts.js';
import { type Query, queryInput } from '../schema.js';

const MAX_SAVED = 200;

export const queryName = z.string().regex(/^[a-z0-9][a-z0-9_-]{0,59}$/, 'Use up to 60 of a-z, 0-9, _ and -');

export const savedQueryOutput = z.object({
  name: z.string(),
  table: z.string(),
  query: queryInput.optional().describe('Shown to whoever may change it'),
});

export const saveQuery = defineAction({
  name: 'save_query',
  description: 'Saves a query under a name, in place of any that the caller saved under it before.',
  input: z.object({ name: queryName, query: queryInput.strict() }),
  roles: ROLES,
  risk: 'write',
  keyNeeds: 'any_table',
  async run(ctx, { name, query }) {
    const { tx, actor } = ctx;
    await read(ctx, query, { limit: 1 });
    await lockBusiness(tx);
    const old = await tx.savedQuery.findUnique({ where: { name } });
    if (old && !mayChange(actor, old)) throw new Refusal('conflict', 'Someone else has taken that name.', 'name');
    if (!old && (await tx.savedQuery.count({ where: { ownerId: actor.userId } })) >= MAX_SAVED)
      throw new Refusal('limit', `You have ${MAX_SAVED} saved queries, which is the most. Delete one first.`);
    const update = { query, updatedAt: new Date() };
    const saved = await tx.savedQuery.upsert({
      where: { name },
      create: { ...update, name, ownerId: actor.userId },
      update,
    });
    return { data: toOutput(actor, saved), card: cardOf(actor, name, 'saved', 'save') };
  },
});

export const listSavedQueries = defineAction({
  name: 'list_saved_queries',
  description: 'Lists the saved queries on tables that the caller may read.',
  input: z.object({}),
  roles: ROLES,
  risk: 'read',
  keyNeeds: 'any_table',
  async run(ctx) {
    const all = await ctx.tx.savedQuery.findMany({ orderBy: { name: 'asc' } });
    return { data: all.filter((each) => isVisible(ctx, each)).map((each) => toOutput(ctx.actor, each)) };
  },
});

export const readSavedQuery = defineAction({
  name: 'read_saved_query',
  description: 'Runs a saved query on the books as they are now, a page at a time.',
  input: z.object({ name: queryName, after: z.string().nullish(), limit: z.int().min(1).max(1000) }),
  roles: ROLES,
  risk: 'read',
  keyNeeds: 'any_table',
  run: async (ctx, { name, ...page }) => read(ctx, (await find(ctx, name)).query as Query, page),
});

export const deleteSavedQuery = defineAction({
  name: 'delete_saved_query',
  description: 'Deletes a saved query. No record changes.',
  input: z.object({ name: queryName }),
  roles: ROLES,
  risk: 'write',
  keyNeeds: 'any_table',
  async run(ctx, { name }) {
    const saved = await find(ctx, name);
    if (!mayChange(ctx.actor, saved)) throw new Refusal('forbidden', 'Only who saved it, or an admin, may delete it.');
    await ctx.tx.savedQuery.deleteMany({ where: { name } });
    return { data: toOutput(ctx.actor, saved), card: cardOf(ctx.actor, name, 'deleted', 'delete') };
  },
});

function read(
  ctx: ActionContext,
  { table, ...query }: Query,
  page: { after?: string | null; limit: number },
): ReturnType<typeof readRecords.run> {
  return readRecords.run(ctx, { table, query, ...page });
}

async function find(ctx: ActionContext, name: string): Promise<SavedQuery> {
  const saved = await ctx.tx.savedQuery.findUnique({ where: { name } });
  if (saved && isVisible(ctx, saved)) return saved;
  throw new Refusal('not_found', `No query is saved as "${name}".`, 'name');
}

function isVisible({ catalog, actor }: ActionContext, saved: SavedQuery): boolean {
  return (
    mayChange(actor, saved) || readableTables(catalog, actor).some(({ key }) => key === (saved.query as Query).table)
  );
}

function mayChange(actor: Actor, { ownerId }: SavedQuery): boolean {
  return ownerId === actor.userId || isUnrestricted(actor);
}

function toOutput(actor: Actor, saved: SavedQuery): z.infer<typeof savedQueryOutput> {
  const query = saved.query as Query;
  return { name: saved.name, table: query.table, ...(mayChange(actor, saved) && { query }) };
}

function cardOf({ locale }: Actor, name: string, done: 'saved' | 'deleted', asks: 'save' | 'delete'): Card {
  const what = say(locale, TEXTS.savedQueries.title);
  return {
    done: say(locale, TEXTS.cards[done], { what }),
    proposal: say(locale, TEXTS.cards[asks], { what }),
    lines: [name],
  };
}
