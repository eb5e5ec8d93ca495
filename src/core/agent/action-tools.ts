// An agent's actions as a model's tools. Each call goes through the action runner, whichever agent makes it.
import { ZodObject, type ZodType, z } from 'zod';
import type { Action, Result } from '../actions/action.js';
import type { Tool, ToolCall } from '../model/types.js';
import { addAction } from '../tables/actions/add.js';
import type { Turn } from './assistant.js';
import { readCall, type Step } from './loop.js';
import { likeliestSource, type Progress } from './progress.js';
import type { Entry, TurnState } from './turn-state.js';

const MAX_CALLS_PER_STEP = 30;
const TOO_MANY_CALLS = 'Error: too many calls at once. Make this one again.';

const withSource = new WeakMap<ZodType, ZodType>();

export class ActionTools {
  constructor(
    private readonly turn: Turn,
    private readonly state: TurnState,
    private readonly progress: Progress,
    private readonly actions: Action[],
  ) {}

  /** When several messages are taken together, each call says which one it is for. */
  list(more: Tool[] = []): Tool[] {
    const isBatch = this.state.messages.length > 1;
    return [...this.actions, ...more].map(({ name, description, input }) => ({
      name,
      description,
      input: isBatch ? withSourceMessage(input) : input,
    }));
  }

  /** Runs the calls of one reply. `unlisted` gives further actions that a call of that name may mean. */
  async run(key: string, calls: ToolCall[], unlisted: (name: string) => Action[]): Promise<Step> {
    const { state } = this;
    const runCall = state.openStep();
    const outcomes: (Entry | string)[] = [];
    for (const [index, call] of calls.entries()) {
      const read =
        index < MAX_CALLS_PER_STEP ? readCall(call, [...this.actions, ...unlisted(call.name)]) : TOO_MANY_CALLS;
      if (typeof read === 'string') {
        outcomes.push(read);
        continue;
      }
      const { source_message: source, ...input } = read.input;
      const message = state.messages[Number(source) - 1] ?? likeliestSource(state.messages, input, state.entries);
      if (message) outcomes.push(await runCall(`${key}.${index}`, read.tool, input, message));
    }
    const ran = outcomes.filter((outcome) => typeof outcome !== 'string');
    for (const { result } of ran) this.offerMissing(result);
    const results = outcomes.map((outcome) => (typeof outcome === 'string' ? outcome : forModel(outcome.result)));
    return { results, ...this.progress.after(ran, calls.length) };
  }

  /** "From Acme" may need Acme added first, in a table that the router did not name. */
  private offerMissing(result: Result): void {
    const { app, actor } = this.turn;
    const table = result.status === 'refused' && app.catalog.get(result.missing ?? '');
    const action = table && addAction(app.catalog, actor, table);
    if (action && !this.actions.includes(action)) this.actions.push(action);
  }
}

function withSourceMessage(input: Tool['input']): Tool['input'] {
  if (!(input instanceof ZodObject)) return input;
  const extended =
    withSource.get(input) ??
    input.extend({ source_message: z.int().describe('Number of the message that asks for it') });
  withSource.set(input, extended);
  return extended;
}

function forModel(result: Result): string {
  if (result.status === 'refused') return `Error: ${result.advice ? JSON.stringify(result.advice) : result.message}`;
  if (result.status === 'waiting') return 'Not done yet: the user is being asked with buttons. Do not call it again.';
  return JSON.stringify(result.wrote ? { done: result.data, change_id: result.changeId } : result.data);
}
