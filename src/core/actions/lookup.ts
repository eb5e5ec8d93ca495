// From a name to its action: a fixed one, or one that a table or a feature adds at run time.

import type { Actor } from '../auth/actor.js';
import { addAction } from '../tables/actions/add.js';
import type { Action, AppContext } from './action.js';

export function findAction(app: AppContext, actor: Actor, name: string): Action | undefined {
  const { actions, catalog, features } = app;
  const table = name.startsWith('add_') ? catalog.get(name.slice('add_'.length)) : undefined;
  if (table) return addAction(catalog, actor, table);
  return (
    actions.find((action) => action.name === name) ??
    features.map((feature) => feature.findAction?.(app, name)).find(Boolean)
  );
}
