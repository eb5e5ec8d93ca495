// A model that reads a file can call no action. It fills in forms, and code decides what follows.
import { type ZodType, z } from 'zod';
import type { AsyncServices } from '../../core/actions/action.js';
import type { ModelMessage, ModelRequest, Tool, ToolCall } from '../../core/model/types.js';

type Forms = Record<string, ZodType>;
export type Filled<F extends Forms> = { [Name in keyof F]: { name: Name; values: z.output<F[Name]> } }[keyof F];

const TRIES = 2;

/** A form's description tells the model when to use it. Empty when the model filled in none properly. */
export async function fillIn<F extends Forms>(
  { ask }: Pick<AsyncServices, 'ask'>,
  key: string,
  forms: F,
  request: Pick<ModelRequest, 'instructions' | 'messages'>,
): Promise<Filled<F>[]> {
  const tools = toTools(forms);
  const messages: ModelMessage[] = [...request.messages];
  for (let tries = 0; tries < TRIES; tries++) {
    const reply = await ask(`${key}.${tries}`, { ...request, tools, messages });
    if (reply?.stop !== 'complete') return [];
    const { text, calls, replay } = reply;
    const read = calls.map((call) => readForm(forms, call));
    if (read.length > 0 && read.every((each) => typeof each !== 'string')) return read;

    if (text || calls.length > 0) messages.push({ role: 'assistant', text, calls, replay });
    for (const [index, { id }] of calls.entries()) {
      const each = read[index];
      messages.push({ role: 'tool', callId: id, text: typeof each === 'string' ? each : 'Not taken.' });
    }
    messages.push({ role: 'context', text: 'Answer with tool calls alone, and make all of them again.' });
  }
  return [];
}

export function toTools(forms: Forms): Tool[] {
  return Object.entries(forms).map(([name, input]) => ({ name, description: input.description ?? '', input }));
}

function readForm<F extends Forms>(forms: F, { name, arguments: json }: ToolCall): Filled<F> | string {
  const form = Object.hasOwn(forms, name) ? forms[name] : undefined;
  if (!form) return `Error: there is no tool ${name}.`;
  try {
    return { name, values: form.parse(JSON.parse(json)) } as Filled<F>;
  } catch (error) {
    return `Error: ${error instanceof z.ZodError ? z.prettifyError(error) : 'the arguments are not JSON.'}`;
  }
}

/** A list that a model may also leave null. */
export function listOf<T>(item: ZodType<T>) {
  return z.preprocess((value) => value ?? [], z.array(item));
}
