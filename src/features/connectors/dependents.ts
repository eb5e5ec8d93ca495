// The syncs and watches that rest on a connector or a table. They outlive its removal, and rest until it is back.
import type { Role } from '../../core/auth/actor.js';
import { findActor } from '../../core/auth/users.js';
import type { Removal } from '../../core/feature-hooks.js';
import { say } from '../../core/i18n/translate.js';
import type { BooksContext } from '../../core/tables/context.js';
import type { Catalog } from '../../core/tables/table.js';
import type { Connector, Connectors } from './connector.js';
import type { Polling } from './polling.js';
import type { Recipe } from './syncs/recipe.js';
import { TEXTS } from './texts.js';
import type { Trigger } from './watches/trigger.js';

export function isSyncPaused(
  { connectors, catalog }: { connectors: Connectors; catalog: Catalog },
  recipe: Recipe,
): boolean {
  return isWithdrawn(connectors.get(recipe.connector), recipe, 'admin') || Boolean(catalog.get(recipe.table)?.archived);
}

/** `role` is its owner's. Without one, only the connector and the operation count. */
export function isWatchPaused({ connectors }: { connectors: Connectors }, trigger: Trigger, role?: Role): boolean {
  return trigger.type === 'check' && isWithdrawn(connectors.get(trigger.connector), trigger, role);
}

/** What ran on the connector, and will not once it is changed to `after`, or removed. */
export async function connectorDependents(ctx: BooksContext, before: Connector, after?: Connector): Promise<string[]> {
  const stops = (polling: Polling, role?: Role): boolean =>
    polling.connector === before.name && !isWithdrawn(before, polling, role) && isWithdrawn(after, polling, role);
  const lines = await syncsWhere(ctx, (recipe) => stops(recipe, 'admin'));
  for (const { name, userId, ...watch } of await ctx.tx.watch.findMany({ orderBy: { name: 'asc' } })) {
    const trigger = watch.trigger as Trigger;
    if (trigger.type === 'check' && stops(trigger, (await findActor(ctx.tx, ctx.business, userId))?.role))
      lines.push(say(ctx.actor.locale, TEXTS.syncs.checkStopped, { name }));
  }
  return lines;
}

export async function tableDependents(ctx: BooksContext, { table }: Removal): Promise<string[]> {
  return table ? syncsWhere(ctx, (recipe) => recipe.table === table) : [];
}

async function syncsWhere({ tx, actor }: BooksContext, stops: (recipe: Recipe) => boolean): Promise<string[]> {
  const syncs = await tx.sync.findMany({ orderBy: { name: 'asc' } });
  return syncs
    .filter(({ recipe }) => stops(recipe as Recipe))
    .map(({ name }) => say(actor.locale, TEXTS.syncs.paused, { name }));
}

/** By an admin's choice. An operation that the system has stopped offering is a failure, and must be reported. */
function isWithdrawn(connector: Connector | undefined, { operation }: Polling, role?: Role): boolean {
  if (!connector || (role && !connector.roles.includes(role))) return true;
  const isMeant = ({ name }: { name: string }): boolean => name === operation;
  return connector.offered.some(isMeant) && !connector.operations.some(isMeant);
}
