// Decides who handles a message. It sees a line for each agent and table, and has no action of its own.
import { z } from 'zod';
import { mayRun } from '../actions/permission.js';
import { fold } from '../i18n/fold.js';
import type { ModelMessage, Tool } from '../model/types.js';
import { readableTables } from '../tables/access.js';
import type { Table } from '../tables/table.js';
import type { Assistant, TaskAgent, Turn } from './assistant.js';
import { type Ending, readCall, runLoop } from './loop.js';
import { checkText } from './reply-check/index.js';
import type { TurnState } from './turn-state.js';

const MAX_DESCRIPTION = 60;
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

export async function route(
  assistant: Assistant,
  turn: Turn,
  state: TurnState,
  messages: ModelMessage[],
): Promise<{ ending: Ending; handoffs: Handoff[] }> {
  const { actor, app } = turn;
  const tables = readableTables(app.catalog, actor);
  const tools = transferTools(assistant, turn);
  const handoffs = new Map<TaskAgent, Handoff>();

  const ending = await runLoop(turn, {
    key: 'router',
    instructions: `${instructions(assistant)}\nName the tables concerned by key:\n${tables.map(tableLine).join('\n')}`,
    messages,
    tools: () => tools,
    check: (text) => checkText(text, state, actor.locale),
    async run(_key, calls) {
      const read = calls.map((call) => readCall(call, tools));
      const isLast = read.every((each) => typeof each !== 'string');
      for (const { tool, input } of isLast ? read : []) {
        const keys = [input.tables].flat().map((key) => String(key).toLowerCase());
        const named = keys.flatMap((key) => tables.find((table) => table.key === key) ?? []);
        const handoff = handoffs.get(tool.agent) ?? { agent: tool.agent, tables: [], requests: [] };
        handoff.tables = [...new Set([...handoff.tables, ...named])];
        if (typeof input.request === 'string') handoff.requests.push(input.request);
        handoffs.set(tool.agent, handoff);
      }
      return {
        isLast,
        results: read.map((each) => (typeof each === 'string' ? each : 'Not run. Make all calls again.')),
      };
    },
  });
  return { ending, handoffs: [...handoffs.values()] };
}

export function transferTools({ agents }: Assistant, asker: Pick<Turn, 'app' | 'actor'>): Transfer[] {
  return agents.flatMap((agent) => toTool(agent, asker) ?? []);
}

function instructions({ name, scope }: Assistant): string {
  return `You are ${name}, ${scope}. You route the user's latest messages and can do nothing yourself.
- Transfer anything to record, change or look up, and answers to earlier questions, even if details are missing.
- If several things are asked, make several transfers at once, in the order asked.
- Answer greetings and questions about what you can do yourself, in a sentence or two in the user's language, \
with no figures. /help lists the commands.
- Briefly decline what is not this business's work, or what no agent here does: the user's role may not allow it.`;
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

function tableLine({ key, label, description }: Table): string {
  const ownWords = typeof label === 'string' && !key.replaceAll('_', '').endsWith(fold(label).replace(/[\s_]/g, ''));
  const about = [...description].slice(0, MAX_DESCRIPTION).join('');
  return `${key}${ownWords ? ` (${label})` : ''}${about && `: ${about}`}`;
}
