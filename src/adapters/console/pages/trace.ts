// A turn's step log, as a list for people. A step's kind is not stored, so it is told from its key and shape.

import type { Result } from '../../../core/actions/action.js';
import { parseJson } from '../../../core/json.js';
import type { ModelReply, ToolCall, Usage } from '../../../core/model/types.js';
import { type Content, chatText, html } from '../html.js';
import type { Tone } from '../widgets.js';

export interface Step {
  key: string;
  result: unknown;
  createdAt: Date;
}

export interface Moment {
  at: Date;
  title: string;
  tone?: Tone;
  body?: Content;
  usage?: Usage;
}

const TRANSFER = 'transfer_to_';
const MAX_DATA_LENGTH = 20_000;
/** An agent's steps are `<rights> <agent>.<round>`. Its calls add `.<place>`, and an objection adds ` check`. */
const ROUND = /^\S+ (\S+)\.\d+$/;
const CALL = /^(\S+ \S+\.\d+)\.(\d+)( completed)?$/;

/** `steps` are in the order in which they were saved. */
export function momentsOf(steps: Step[]): Moment[] {
  const results = new Map(steps.map(({ key, result }) => [key, result]));
  return steps.flatMap(({ key, result, createdAt: at }) => {
    const told = tell(key, result as object, results);
    return told.map((moment) => ({ ...moment, at }));
  });
}

type Told = Omit<Moment, 'at'>;

function tell(key: string, result: object, results: Map<string, unknown>): Told[] {
  if ('calls' in result) return tellReply(key, result as ModelReply, results);
  if ('usage' in result) {
    const { text, usage } = result as { text?: string; usage: Usage };
    return key === 'transcript'
      ? [{ title: 'Transcript', body: plain(text || 'Nothing was said.'), usage }]
      : [{ title: 'Model call', usage }];
  }
  if (!('status' in result)) return [];
  const outcome = result as Result;
  if (outcome.status === 'refused' && /^\S+ fault /.test(key))
    return [{ title: 'Fault', tone: 'bad', body: plain(outcome.message) }];
  if (outcome.status === 'refused' && key.endsWith(' check')) {
    return [{ title: 'Reply check: held back', tone: 'warn', body: plain(outcome.message) }];
  }
  // An action's `complete` step has an entry of its own, which says how it ended.
  if (results.has(`${key} completed`)) return [];
  const [, round = '', place] = CALL.exec(key) ?? [];
  return [tellAction(key, outcome, (results.get(round) as ModelReply | undefined)?.calls[Number(place)])];
}

function tellReply(key: string, { calls, text, stop, usage }: ModelReply, results: Map<string, unknown>): Told[] {
  const agent = ROUND.exec(key)?.[1];
  const handoffs = calls.filter(({ name }) => name.startsWith(TRANSFER));
  if (handoffs.length > 0) {
    const tables = handoffs.flatMap((call) => (inputOf(call) as { tables?: unknown } | null)?.tables ?? []);
    const title = `Handed to the ${handoffs.map(({ name }) => name.slice(TRANSFER.length)).join(' and the ')}`;
    return [{ title, body: tables.length > 0 && plain(`Tables: ${tables.join(', ')}`), usage }];
  }
  const who = `The ${agent ?? 'model'}`;
  if (stop !== 'complete')
    return [{ title: `${who} ${stop === 'cut' ? 'was cut off' : 'declined'}`, tone: 'warn', usage }];
  if (calls.length > 0) {
    return [
      {
        title: `${who} chose ${[...new Set(calls.map(({ name }) => name))].join(', ')}`,
        body: text && plain(text),
        usage,
      },
    ];
  }
  const passed: Told = { title: 'Reply check: passed', tone: 'good' };
  // A job goes on after a reply without calls only if the check objected.
  const next = key.replace(/\d+$/, (round) => String(Number(round) + 1));
  const hasPassed = agent && text && !results.has(`${key} check`) && !results.has(next);
  return [{ title: `${who} wrote`, body: plain(text), usage }, ...(hasPassed ? [passed] : [])];
}

function tellAction(key: string, result: Result, call?: ToolCall): Told {
  // A command's step is `<rights> command`, and a file's is `<rights> <message> <action> <place>`.
  const words = key.split(' ');
  const name = call?.name ?? words[2]?.replace('completed', '') ?? '';
  const title = `Action: ${name || words[1]}`;
  const data = { input: call && inputOf(call), result: result.status === 'done' ? result.data : undefined };
  const json = JSON.stringify(data, (_key, value) => value ?? undefined, 2);
  const details =
    json !== '{}' && html`<details><summary>Data</summary><pre>${json.slice(0, MAX_DATA_LENGTH)}</pre></details>`;
  if (result.status === 'done') return { title, tone: 'good', body: [result.text && chatText(result.text), details] };
  if (result.status === 'waiting')
    return { title: `${title}, put to a tap`, tone: 'warn', body: [chatText(result.reply.text), details] };
  return { title: `${title}, refused`, tone: 'warn', body: [plain(result.message), details] };
}

/** A model may write arguments that are not JSON. */
function inputOf(call: ToolCall): unknown {
  return parseJson(call.arguments) ?? call.arguments;
}

function plain(text: string): Content {
  return html`<p class="words" dir="auto">${text}</p>`;
}
