// The router's one tool for all reports. A tool for each would be paid for in every message.
import { z } from 'zod';
import type { Action } from '../actions/action.js';
import { mayRun } from '../actions/permission.js';
import type { Actor } from '../auth/actor.js';
import type { Tool, ToolCall } from '../model/types.js';
import type { Assistant } from './assistant.js';
import { readCall } from './loop.js';

export interface ReportTool extends Tool {
  actions: Action[];
  /** A call of this tool as the call of its report's action. Any other stays as it is. */
  resolve(call: ToolCall): ToolCall;
}

const PERIOD = z.string().nullish().describe('Such as today, last_month, 2026-03, 2026-Q1. Null if not said');

/** By the reports' names. A schema is converted for the model once, as long as it is the same object. */
const inputs = new Map<string, Tool['input']>();

/** Undefined when the actor may see no report. */
export function reportTool(assistant: Assistant, actor: Actor): ReportTool | undefined {
  const reports = (assistant.reports ?? []).filter(({ action }) => mayRun(actor, action));
  if (reports.length === 0) return undefined;
  const names = reports.map(({ name }) => name);
  const input = inputs.get(names.join()) ?? z.object({ name: z.enum(names), period: PERIOD });
  inputs.set(names.join(), input);
  const hints = reports.flatMap(({ name, about }) => (about ? `${name}: ${about}.` : []));
  const tool: ReportTool = {
    name: 'show_report',
    description: ['Shows a whole report. For one party, category or detail, transfer.', ...hints].join(' '),
    input,
    actions: reports.map(({ action }) => action),
    resolve(call) {
      const read = readCall(call, [tool]);
      if (typeof read === 'string') return call;
      const { name, period, source_message } = read.input;
      const action = reports.find((report) => report.name === name)?.action;
      const given = { period: period ?? undefined, source_message };
      return action ? { ...call, name: action.name, arguments: JSON.stringify(given) } : call;
    },
  };
  return tool;
}
