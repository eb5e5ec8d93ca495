// Puts the core and the features together into the assistant that Kontor is.
import type { Action } from '../core/actions/action.js';
import type { Assistant, QuickReport, TaskAgent } from '../core/agent/assistant.js';
import * as standard from '../core/agent/standard-agents.js';
import { STANDARD_COMMANDS } from '../core/agent/standard-commands.js';
import type { Template } from '../core/messaging/templates.js';
import { STANDARD_ACTIONS } from '../core/standard-actions.js';
import { extendTable } from '../core/tables/hooks.js';
import type { Table } from '../core/tables/table.js';
import type { Feature } from './feature.js';
import { FEATURE_NAMES } from './features.js';
import { TEXTS } from './texts.js';

const indexFiles = FEATURE_NAMES.map((name) => `../features/${name}/index.js`);
export const FEATURES: Feature[] = await Promise.all(indexFiles.map(async (file) => (await import(file)).default));

export const [bookkeeper, analyst, builder, clerk] = [
  extended(standard.bookkeeper),
  extended(standard.analyst),
  extended(standard.builder),
  extended(standard.clerk),
];

/** Another assistant has these too, because the command line, the console and the API run them. */
export const COMMON_ACTIONS: Action[] = [
  ...[bookkeeper, analyst, builder, clerk].flatMap((agent) => agent.actions),
  ...STANDARD_ACTIONS,
  ...FEATURES.flatMap(({ actions = [] }) => actions),
];

const AGENTS = [bookkeeper, analyst, ...FEATURES.flatMap(({ agents }) => agents?.(FEATURES) ?? []), builder, clerk];

export const KONTOR: Assistant = {
  name: 'Kontor',
  scope: "a small business's back office on WhatsApp: its money, customers, work, notes and other records",
  greeting: TEXTS.assistant.greeting,
  agents: AGENTS,
  tables: tablesOf(FEATURES),
  commands: [...FEATURES.flatMap(({ commands = [] }) => commands), ...STANDARD_COMMANDS],
  actions: COMMON_ACTIONS,
  reader: FEATURES.find(({ reader }) => reader)?.reader,
  plainEntries: FEATURES.find(({ plainEntries }) => plainEntries)?.plainEntries,
  recognisers: FEATURES.flatMap(({ recogniser }) => recogniser ?? []).reverse(),
  reports: reportsAmong([...COMMON_ACTIONS, ...AGENTS.flatMap(({ actions }) => actions)]),
};

/** Those that features declare, and then every other action that is named as a report. */
function reportsAmong(actions: Action[]): QuickReport[] {
  const declared = FEATURES.flatMap(({ reports = [] }) => reports);
  const named = [...new Set(actions)].flatMap((action) => {
    const name = /^report_(.+)/.exec(action.name)?.[1];
    return name && action.risk === 'read' && !declared.some((each) => each.action === action) ? { name, action } : [];
  });
  return [...declared, ...named];
}

/** The features' tables, each with what the others add to it. */
export function tablesOf(features: Feature[]): Table[] {
  const extensions = features.flatMap(({ tableExtensions = [] }) => tableExtensions);
  return features
    .flatMap(({ tables = [] }) => tables)
    .map((table) => extensions.filter((each) => each.table === table.key).reduce(extendTable, table));
}

export function templatesOf(assistant: Assistant): Template[] {
  return FEATURES.flatMap(({ templates }) => templates?.(assistant) ?? []);
}

function extended(agent: TaskAgent): TaskAgent {
  const extensions = FEATURES.flatMap(({ agentExtensions = [] }) => agentExtensions).filter(
    (each) => each.agent === agent.name,
  );
  const actions = [...agent.actions, ...extensions.flatMap(({ actions = [] }) => actions)];
  return {
    ...agent,
    instructions: agent.instructions + extensions.map(({ instructions = '' }) => instructions).join(''),
    actions: [...new Map(actions.map((action) => [action.name, action])).values()],
  };
}
