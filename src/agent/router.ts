// Decides who handles a message. It sees a line for each agent and table, and has no action of its own.
import { z } from 'zod';
import { readableTables } from '../books/access.js';
import type { Table } from '../books/table.js';
import { fold } from '../language/fold.js';
import type { ModelMessage, Tool } from '../model/types.js';
import type { Assistant, TaskAgent, Turn } from './assistant.js';
import { checkText } from './check.js';
import type { Ledger } from './ledger.js';
import { type Ending, readCall, runLoop } from './loop.js';

const MAX_DESCRIPTION = 60;
const WITH_TABLES = z.object({ tables: z.array(z.string()) });
const WITHOUT_TABLES = z.object({});

export interface Handoff {
  agent: TaskAgent;
  tables: Table[];
}

export async function route(
  assistant: Assistant,
  turn: Turn,
  ledger: Ledger,
  messages: ModelMessage[],
): Promise<{ ending: Ending; handoffs: Handoff[] }> {
  const { actor, office } = turn;
  const tables = readableTables(office.catalog, actor);
  const tools = assistant.agents.filter(({ roles }) => roles.includes(actor.role)).map(toTool);
  const handoffs = new Map<TaskAgent, Table[]>();

  const ending = await runLoop(turn, {
    key: 'router',
    instructions: `${instructions(assistant)}\nName the tables concerned by key:\n${tables.map(tableLine).join('\n')}`,
    messages,
    tools: () => tools,
    check: (text) => checkText(text, ledger, actor.locale),
    async run(_key, calls) {
      const read = calls.map((call) => readCall(call, tools));
      const isLast = read.every((each) => typeof each !== 'string');
      for (const { tool, input } of isLast ? read : []) {
        const keys = [input.tables].flat().map((key) => String(key).toLowerCase());
        const named = keys.flatMap((key) => tables.find((table) => table.key === key) ?? []);
        handoffs.set(tool.agent, [...new Set([...(handoffs.get(tool.agent) ?? []), ...named])]);
      }
      return {
        isLast,
        results: read.map((each) => (typeof each === 'string' ? each : 'Not run. Make all calls again.')),
      };
    },
  });
  return { ending, handoffs: [...handoffs].map(([agent, named]) => ({ agent, tables: named })) };
}

function instructions({ name, scope }: Assistant): string {
  return `You are ${name}, ${scope}. You route the user's latest messages and can do nothing yourself.
- Transfer anything to record, change or look up, and answers to earlier questions, even if details are missing.
- If several things are asked, make several transfers at once, in the order asked.
- Answer greetings and questions about what you can do yourself, in a sentence or two in the user's language, \
with no figures. /help lists the commands.
- Briefly decline what is not this business's work, or what no agent here does: the user's role may not allow it.`;
}

function toTool(agent: TaskAgent): Tool & { agent: TaskAgent } {
  const input = agent.forTables ? WITH_TABLES : WITHOUT_TABLES;
  return { name: `transfer_to_${agent.name}`, description: agent.purpose, input, agent };
}

function tableLine({ key, label, description }: Table): string {
  const ownWords = typeof label === 'string' && !key.replaceAll('_', '').endsWith(fold(label).replace(/[\s_]/g, ''));
  const about = [...description].slice(0, MAX_DESCRIPTION).join('');
  return `${key}${ownWords ? ` (${label})` : ''}${about && `: ${about}`}`;
}
