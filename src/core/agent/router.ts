// Decides who handles a message. It sees a line for each agent and table. Plain entries and whole reports it does
// itself, so they cost this one model call.
import { ZodObject, z } from 'zod';
import type { Action } from '../actions/action.js';
import { fold } from '../i18n/fold.js';
import type { ModelMessage, Tool, ToolCall } from '../model/types.js';
import { readableTables } from '../tables/access.js';
import { addAction } from '../tables/actions/add.js';
import type { Table } from '../tables/table.js';
import { ActionTools } from './action-tools.js';
import type { Assistant, Turn } from './assistant.js';
import { readCall, runLoop, type Step } from './loop.js';
import { NOTHING_LEFT, Progress } from './progress.js';
import { checkText } from './reply-check/index.js';
import { reportTool } from './report-tool.js';
import type { Report } from './task.js';
import { type Handoff, mergeHandoffs, transferTools } from './transfers.js';
import type { TurnState } from './turn-state.js';

const MAX_DESCRIPTION = 60;

/** A schema is converted for the model once, as long as it is the same object. */
const narrowed = new WeakMap<Action, Action>();

type Asker = Pick<Turn, 'app' | 'actor'>;

export interface Routing {
  handoffs: Handoff[];
  /** Gives the router's own part. Call it after the hand-offs: a report asked for beside them must count their work. */
  finish(): Promise<Report>;
}

export async function route(
  assistant: Assistant,
  turn: Turn,
  state: TurnState,
  messages: ModelMessage[],
): Promise<Routing> {
  const { actor, app } = turn;
  const tables = readableTables(app.catalog, actor);
  const transfers = transferTools(assistant, turn);
  const entries = entryActions(assistant, turn);
  const reports = reportTool(assistant, actor);
  const progress = new Progress(state, { tables: [], locale: actor.locale, isAlone: true, answersForAll: true });
  const own = new ActionTools(turn, state, progress, entries);
  const tools = (): Tool[] => [...transfers, ...own.list(reports && [reports])];
  const runOwn = (key: string, calls: ToolCall[]): Promise<Step> =>
    own.run(key, reports ? calls.map(reports.resolve) : calls, () => reports?.actions ?? []);
  const handoffs: Handoff[] = [];
  const laterReports: ToolCall[] = [];

  /** An entry beside a transfer is handed off too. That keeps the order asked, as in "undo that, and taxi 12". */
  function handOff(call: ToolCall, input: Record<string, unknown>): void {
    const transfer = transfers.find(({ name }) => name === call.name);
    if (call.name === reports?.name) laterReports.push(call);
    else if (transfer) {
      const keys = [input.tables].flat().map((key) => String(key).toLowerCase());
      const named = keys.flatMap((key) => tables.find((table) => table.key === key) ?? []);
      const requests = typeof input.request === 'string' ? [input.request] : [];
      handoffs.push({ agent: transfer.agent, tables: named, requests });
    } else {
      const agent = transfers.find((each) => each.agent.name === assistant.plainEntries?.agent)?.agent;
      const named = tables.filter((table) => addAction(app.catalog, actor, table)?.name === call.name);
      if (agent) handoffs.push({ agent, tables: named, requests: [] });
    }
  }

  const ending = await runLoop(turn, {
    key: 'router',
    instructions: instructions(assistant, tables, entries.length > 0),
    messages,
    tools,
    check: (text) => checkText(text, state, actor.locale),
    async run(key, calls) {
      const read = calls.map((call) => readCall(call, tools()));
      if (!read.every((each) => typeof each !== 'string')) {
        const results = read.map((each) => (typeof each === 'string' ? each : 'Not run. Make all calls again.'));
        return { isLast: false, results };
      }
      if (!read.some(({ tool }) => 'agent' in tool)) return runOwn(key, calls);
      for (const [index, call] of calls.entries()) handOff(call, read[index]?.input ?? {});
      return { isLast: true, results: [] };
    },
  });

  async function finish(): Promise<Report> {
    const { entries, hasFailedWrite } = progress;
    const isDone = entries.length > 0 && NOTHING_LEFT.test(ending.text);
    if (handoffs.length === 0) return { ...ending, text: isDone ? '' : ending.text, entries, hasFailedWrite };
    // What the router could not save is now the agents' to save, or to explain.
    const before = entries.length;
    if (laterReports.length > 0) await runOwn('reports', laterReports);
    const shown = entries.slice(before).filter(({ result }) => result.status === 'done');
    return { text: '', entries, hasFailedWrite: shown.length < laterReports.length };
  }
  return { handoffs: mergeHandoffs(handoffs), finish };
}

/** All that the router is shown for a single message. */
export function routerTools(assistant: Assistant, asker: Asker): Tool[] {
  const reports = reportTool(assistant, asker.actor);
  return [...transferTools(assistant, asker), ...entryActions(assistant, asker), ...(reports ? [reports] : [])];
}

function entryActions({ plainEntries, agents }: Assistant, { app: { catalog }, actor }: Asker): Action[] {
  const agent = agents.find(({ name }) => name === plainEntries?.agent);
  if (!plainEntries || !agent?.roles.includes(actor.role)) return [];
  return plainEntries.tables.flatMap((key) => {
    const table = catalog.get(key);
    const action = table && !table.archived && addAction(catalog, actor, table);
    return action ? withoutInputs(action, plainEntries.without) : [];
  });
}

function withoutInputs(action: Action, keys: string[]): Action {
  if (!(action.input instanceof ZodObject)) return action;
  const fields = Object.entries(action.input.shape).filter(([key]) => !keys.includes(key));
  const narrow = narrowed.get(action) ?? { ...action, input: z.object(Object.fromEntries(fields)) };
  narrowed.set(action, narrow);
  return narrow;
}

function instructions({ name, scope, plainEntries }: Assistant, tables: Table[], savesEntries: boolean): string {
  const own = savesEntries
    ? `- ${plainEntries?.instructions} Leave null what was not said. Do no arithmetic. Code shows the result.\n`
    : '';
  return `You are ${name}, ${scope}. You route the user's latest messages.
${own}- Transfer anything ${own && 'else '}to record, change or look up, and answers to earlier questions, even if details \
are missing.
- If several things are asked, make all calls at once, in the order asked.
- Answer greetings and questions about what you can do yourself, in a sentence or two in the user's language, \
with no figures. /help lists the commands.
- Briefly decline what is not this business's work, or what no agent here does: the user's role may not allow it.
Name the tables concerned by key:
${tables.map(tableLine).join('\n')}`;
}

function tableLine({ key, label, description }: Table): string {
  const ownWords = typeof label === 'string' && !key.replaceAll('_', '').endsWith(fold(label).replace(/[\s_]/g, ''));
  const about = [...description].slice(0, MAX_DESCRIPTION).join('');
  return `${key}${ownWords ? ` (${label})` : ''}${about && `: ${about}`}`;
}
