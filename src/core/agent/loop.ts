// The one loop that runs every agent, the router too: ask the model, run its calls, and ask again until it is done.
import { isObject, isTooDeep, parseJson, TOO_DEEP } from '../json.js';
import type { ModelMessage, ModelRequest, Tool, ToolCall } from '../model/types.js';
import type { Turn } from './assistant.js';
import type { Verdict } from './reply-check/index.js';

const MAX_STEPS = 6;

export interface Job extends Omit<ModelRequest, 'tools'> {
  /** Tells this job's steps from the others of the turn. */
  key: string;
  tools(): Tool[];
  /** Runs the calls of one reply. A call that failed is a result too. */
  run(key: string, calls: ToolCall[]): Promise<Step>;
  check(text: string): Verdict;
}

export interface Step {
  /** What the model reads, for each call in order. */
  results: string[];
  /** Nothing is left that needs the model, so it is not asked again. */
  isLast: boolean;
  reminder?: string;
}

export interface Ending {
  /** Words of the model that passed the check. */
  text: string;
  trouble?: 'declined' | 'unfinished' | 'unchecked';
}

export async function runLoop(turn: Turn, job: Job): Promise<Ending> {
  const messages: ModelMessage[] = [...job.messages];
  let mayMend = true;
  for (let step = 0; step < MAX_STEPS; step++) {
    const key = `${job.key}.${step}`;
    const reply = await turn.ask(key, {
      instructions: job.instructions,
      models: job.models,
      tools: job.tools(),
      messages,
    });
    if (reply?.stop !== 'complete') return { text: '', trouble: reply?.stop === 'refused' ? 'declined' : 'unfinished' };
    const { text, calls, replay } = reply;
    messages.push({ role: 'assistant', text, calls, replay });

    if (calls.length === 0) {
      const verdict = await check(turn, job, key, text);
      if ('text' in verdict) return verdict;
      if (!mayMend) return { text: '', trouble: 'unchecked' };
      mayMend = false;
      messages.push({ role: 'context', text: verdict.objection });
      continue;
    }

    const { results, isLast, reminder } = await job.run(key, calls);
    if (isLast) {
      const verdict = await check(turn, job, key, text);
      return 'text' in verdict ? verdict : { text: '' };
    }
    messages.push(...calls.map(({ id }, index) => ({ role: 'tool' as const, callId: id, text: results[index] ?? '' })));
    if (reminder) messages.push({ role: 'context', text: reminder });
  }
  return { text: '', trouble: 'unfinished' };
}

/** An objection is a step of its own, so that the turn's trace shows why words were not sent. */
async function check(turn: Turn, job: Job, key: string, text: string): Promise<Verdict> {
  const verdict = job.check(text);
  if ('objection' in verdict)
    await turn.act(`${key} check`, async () => ({ status: 'refused', code: 'invalid', message: verdict.objection }));
  return verdict;
}

/** A call's tool and arguments, or what to tell the model about a call that has none. */
export function readCall<T extends { name: string }>(
  call: ToolCall,
  tools: T[],
): { tool: T; input: Record<string, unknown> } | string {
  const tool = tools.find(({ name }) => name === call.name);
  if (!tool) return `Error: there is no tool ${call.name}. The tools are: ${tools.map(({ name }) => name).join(', ')}.`;
  const input = parseJson(call.arguments.trim() || '{}');
  if (isTooDeep(input)) return `Error: ${TOO_DEEP}`;
  return isObject(input) ? { tool, input } : 'Error: the arguments are not a JSON object. Call the tool again.';
}
