// A turn's step log, as a list for people. A step's kind is not stored, so it is told from its key and shape.

import type { Result } from '../../../core/actions/action.js';
import { capitalise } from '../../../core/i18n/format.js';
import { parseJson } from '../../../core/json.js';
import type { ModelReply, ToolCall, Usage } from '../../../core/model/types.js';
import { type Content, chatText, html } from '../html.js';
import { outline } from '../outline.js';
import type { PageContext } from '../page.js';
import { TEXTS } from '../texts.js';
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
/** An agent's steps are `<rights> <agent>.<round>`. Its calls add `.<place>`, and an objection adds ` check`. */
const ROUND = /^\S+ (\S+)\.\d+$/;
const CALL = /^(\S+ \S+\.\d+)\.(\d+)( completed)?$/;

/** `steps` are in the order in which they were saved. */
export function momentsOf(context: PageContext, steps: Step[]): Moment[] {
  const results = new Map(steps.map(({ key, result }) => [key, result]));
  return steps.flatMap(({ key, result, createdAt: at }) => {
    const told = tell(context, key, result as object, results);
    return told.map((moment) => ({ ...moment, at }));
  });
}

type Told = Omit<Moment, 'at'>;

function tell(context: PageContext, key: string, result: object, results: Map<string, unknown>): Told[] {
  const { say } = context;
  if ('calls' in result) return tellReply(context, key, result as ModelReply, results);
  if ('usage' in result) {
    const { text, usage } = result as { text?: string; usage: Usage };
    return key === 'transcript'
      ? [{ title: say(TEXTS.trace.transcript), body: plain(text || say(TEXTS.trace.silence)), usage }]
      : [{ title: say(TEXTS.trace.call), usage }];
  }
  if (!('status' in result)) return [];
  const outcome = result as Result;
  if (outcome.status === 'refused' && /^\S+ fault /.test(key))
    return [{ title: say(TEXTS.trace.fault), tone: 'bad', body: plain(outcome.message) }];
  if (outcome.status === 'refused' && key.endsWith(' check')) {
    return [{ title: say(TEXTS.trace.heldBack), tone: 'warn', body: plain(outcome.message) }];
  }
  // An action's `complete` step has an entry of its own, which says how it ended.
  if (results.has(`${key} completed`)) return [];
  const [, round = '', place] = CALL.exec(key) ?? [];
  return [tellAction(context, key, outcome, (results.get(round) as ModelReply | undefined)?.calls[Number(place)])];
}

function tellReply(
  context: PageContext,
  key: string,
  { calls, text, stop, usage }: ModelReply,
  results: Map<string, unknown>,
): Told[] {
  const { say } = context;
  const agent = ROUND.exec(key)?.[1];
  const handoffs = calls.filter(({ name }) => name.startsWith(TRANSFER));
  if (handoffs.length > 0) {
    const tables = handoffs.flatMap((call) => (inputOf(call) as { tables?: unknown } | null)?.tables ?? []);
    const title = say(TEXTS.trace.handed, {
      who: handoffs.map(({ name }) => agentName(context, name.slice(TRANSFER.length))).join(', '),
    });
    return [
      {
        title,
        body:
          tables.length > 0 &&
          plain(
            say(TEXTS.trace.tables, {
              names: tables.map((each) => say(context.ctx.catalog.get(String(each))?.label ?? String(each))).join(', '),
            }),
          ),
        usage,
      },
    ];
  }
  const who = capitalise(agentName(context, agent ?? 'model'));
  if (stop !== 'complete')
    return [{ title: say(stop === 'cut' ? TEXTS.trace.cut : TEXTS.trace.declined, { who }), tone: 'warn', usage }];
  if (calls.length > 0) {
    return [
      {
        title: say(TEXTS.trace.chose, { who, actions: [...new Set(calls.map(({ name }) => name))].join(', ') }),
        body: text && plain(text),
        usage,
      },
    ];
  }
  const passed: Told = { title: say(TEXTS.trace.passed), tone: 'good' };
  // A job goes on after a reply without calls only if the check objected.
  const next = key.replace(/\d+$/, (round) => String(Number(round) + 1));
  const hasPassed = agent && text && !results.has(`${key} check`) && !results.has(next);
  return [{ title: say(TEXTS.trace.wrote, { who }), body: plain(text), usage }, ...(hasPassed ? [passed] : [])];
}

function tellAction(context: PageContext, key: string, result: Result, call?: ToolCall): Told {
  const { say } = context;
  // A command's step is `<rights> command`, and a file's is `<rights> <message> <action> <place>`.
  const words = key.split(' ');
  const name = call?.name ?? words[2]?.replace('completed', '') ?? '';
  const title = say(TEXTS.trace.action, { name: name || (words[1] ?? '') });
  const data = {
    [say(TEXTS.trace.input)]: call && inputOf(call),
    [say(TEXTS.trace.result)]: result.status === 'done' ? result.data : undefined,
  };
  const shown = outline(context, data);
  const details = shown && html`<details><summary>${say(TEXTS.trace.details)}</summary>${shown}</details>`;
  if (result.status === 'done') return { title, tone: 'good', body: [result.text && chatText(result.text), details] };
  if (result.status === 'waiting')
    return { title: say(TEXTS.trace.asked, { title }), tone: 'warn', body: [chatText(result.reply.text), details] };
  return { title: say(TEXTS.trace.refused, { title }), tone: 'warn', body: [plain(result.message), details] };
}

function agentName({ say }: PageContext, name: string): string {
  return say(Object.hasOwn(TEXTS.agents, name) ? TEXTS.agents[name as keyof typeof TEXTS.agents] : name);
}

/** A model may write arguments that are not JSON. */
function inputOf(call: ToolCall): unknown {
  return parseJson(call.arguments) ?? call.arguments;
}

function plain(text: string): Content {
  return html`<p class="words" dir="auto">${text}</p>`;
}
