// The sets of tools that a model may be shown, so that they can be tried on a server before a turn depends on them.
import type { AppContext } from '../actions/action.js';
import { mayRun } from '../actions/permission.js';
import type { Actor } from '../auth/actor.js';
import type { Tool } from '../model/types.js';
import { readableTables } from '../tables/access.js';
import type { Assistant } from './assistant.js';
import { routerTools } from './router.js';
import { Shortlist } from './shortlist.js';

/** A message seldom concerns more, and a larger set could fail where no real one would. */
const TABLES_AT_ONCE = 4;

export function toolSetsOf(assistant: Assistant, app: AppContext, actor: Actor): Tool[][] {
  const tables = readableTables(app.catalog, actor);
  const groups = tables.flatMap((_, index) =>
    index % TABLES_AT_ONCE ? [] : [tables.slice(index, index + TABLES_AT_ONCE)],
  );
  const ofAgents = assistant.agents.flatMap((agent) => {
    const toolbox = agent.toolbox?.(app, actor);
    const shortlisted = toolbox ? new Shortlist(toolbox, [toolbox.about]).actions : [];
    return groups
      .map((group) => [...agent.actions, ...(agent.forTables?.(app, actor, group).actions ?? []), ...shortlisted])
      .map((actions) => actions.filter((action) => mayRun(actor, action)));
  });
  const sets = [routerTools(assistant, { app, actor }), ...ofAgents, ...(assistant.reader?.toolSets ?? [])];
  const distinct = new Map(sets.map((tools) => [tools.map(({ name }) => name).join(), tools]));
  return [...distinct.values()].filter((tools) => tools.length > 0);
}
