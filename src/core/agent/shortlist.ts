// A model chooses badly among hundreds of tools. So it sees the few that fit the request, and can search for others.
import { z } from 'zod';
import type { Action } from '../actions/action.js';
import type { Tool, ToolCall } from '../model/types.js';
import type { Toolbox } from './assistant.js';
import { readCall } from './loop.js';

/** The search is one of them. */
const MAX_TOOLS = 10;

export const SEARCH: Tool = {
  name: 'find_operations',
  description: 'There are more operations than you see. Replaces your other tools with those that best fit the query.',
  input: z.object({ query: z.string().describe('A verb and a thing, in English, such as "list bank transactions"') }),
};

export class Shortlist {
  readonly isPartial: boolean;
  actions: Action[];

  constructor(
    private readonly toolbox: Toolbox,
    requests: string[],
  ) {
    this.isPartial = toolbox.actions.length > MAX_TOOLS;
    this.actions = this.isPartial ? this.bestFor(requests) : toolbox.actions;
  }

  /** A model may remember a tool from before a search. The action runner decides whether it may run. */
  including(name: string): Action[] {
    return [...new Set([...this.actions, ...this.toolbox.actions.filter((action) => action.name === name)])];
  }

  /** Gives what the model is told. */
  search(calls: ToolCall[]): string {
    const queries = calls.map((call) => readCall(call, [SEARCH]));
    const found = this.bestFor(queries.map((read) => (typeof read === 'string' ? '' : String(read.input.query ?? ''))));
    if (found.length === 0) return 'Nothing fits. Try other words, or say that it cannot be done.';
    if (this.isPartial) this.actions = found;
    return `Your tools are now: ${this.actions.map(({ name }) => name).join(', ')}.`;
  }

  /** Each request's best comes before any one's second best. */
  private bestFor(requests: string[]): Action[] {
    const ranked = requests
      .flatMap((request) => this.toolbox.search(request, MAX_TOOLS).map((action, rank) => ({ action, rank })))
      .sort((one, other) => one.rank - other.rank);
    return [...new Set(ranked.map(({ action }) => action))].slice(0, MAX_TOOLS - 1);
  }
}
