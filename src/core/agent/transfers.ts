// The router's tools that hand a message to a task agent.
import { z } from 'zod';
import { mayRun } from '../actions/permission.js';
import type { Tool } from '../model/types.js';
import type { Table } from '../tables/table.js';
import type { Assistant, TaskAgent, Turn } from './assistant.js';

const WITH_TABLES = z.object({ tables: z.array(z.string()) });
const WITH_REQUEST = z.object({ request: z.string().describe('What to do, in a few English words') });
const WITHOUT_TABLES = z.object({});

type Transfer = Tool & { agent: TaskAgent };

export interface Handoff {
  agent: TaskAgent;
  tables: Table[];
  /** For an agent with a toolbox: the router's words for each thing that is wanted. */
  requests: string[];
}

export function transferTools({ agents }: Assistant, asker: Pick<Turn, 'app' | 'actor'>): Transfer[] {
  return agents.flatMap((agent) => toTool(agent, asker) ?? []);
}

/** One for each agent, in the order in which they were first named. */
export function mergeHandoffs(handoffs: Handoff[]): Handoff[] {
  return [...new Set(handoffs.map(({ agent }) => agent))].map((agent) => {
    const own = handoffs.filter((handoff) => handoff.agent === agent);
    const tables = [...new Set(own.flatMap((handoff) => handoff.tables))];
    return { agent, tables, requests: own.flatMap((handoff) => handoff.requests) };
  });
}

/** Undefined when the agent could do nothing for this actor. */
function toTool(agent: TaskAgent, { app, actor }: Pick<Turn, 'app' | 'actor'>): Transfer | undefined {
  if (!agent.roles.includes(actor.role)) return undefined;
  const name = `transfer_to_${agent.name}`;
  if (agent.toolbox) {
    const toolbox = agent.toolbox(app, actor);
    return toolbox && { name, description: `${agent.purpose} ${toolbox.about}`, input: WITH_REQUEST, agent };
  }
  if (agent.forTables) return { name, description: agent.purpose, input: WITH_TABLES, agent };
  const isShutOut = agent.actions.length > 0 && !agent.actions.some((action) => mayRun(actor, action));
  return isShutOut ? undefined : { name, description: agent.purpose, input: WITHOUT_TABLES, agent };
}
