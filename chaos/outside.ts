// Meta and the model, as they behave on a bad day.
import { setTimeout as sleep } from 'node:timers/promises';
import type { Fault, FaultHook } from '../src/simulator/graph.js';
import { call, type Responder, type Trouble } from '../test/support/model.js';
import type { Random } from './random.js';

const ENTRY = /^(?:\[Message (\d+),.*?\] )?paid ([\d.]+) for (\w+)$/;
const GRAPH_FAULT_SHARE = 0.04;
const MODEL_FAULT_SHARE = 0.03;

const GRAPH_FAULTS: Fault[] = [
  { type: 'error', code: 131000, status: 500 },
  { type: 'error', code: 131016, status: 400 },
  { type: 'error', code: 131056 },
  { type: 'error', code: 130429 },
  { type: 'fail_later', code: 131000 },
  ...[true, false].flatMap((accepted): Fault[] => [
    { type: 'http', status: 502, accepted },
    { type: 'drop', accepted },
    { type: 'stall', accepted },
  ]),
];

const OUTAGE: Trouble = { status: 503, error: { code: 'server_is_overloaded' } };
const MODEL_FAULTS: Trouble[] = [
  OUTAGE,
  { status: 500, error: { code: 'server_error' } },
  { status: 429, error: { code: 'rate_limit_exceeded' } },
  { status: 429, error: { code: 'rate_limit_exceeded' }, headers: { 'retry-after-ms': '200' } },
  { raw: '<h1>Bad gateway</h1>', status: 502 },
  { stall: true },
];

export class FlakyGraph {
  faults = 0;

  constructor(private readonly random: Random) {}

  readonly hook: FaultHook = ({ kind }) => {
    if (kind !== 'send' || this.random.next() >= GRAPH_FAULT_SHARE) return undefined;
    this.faults++;
    return this.random.pick(GRAPH_FAULTS);
  };
}

/** Books what the latest messages ask for. It remembers nothing for Kontor: asked twice, it answers twice. */
export class FlakyModel {
  isDown = false;
  faults = 0;
  calls = 0;
  /** Answers about a message that the same agent had been answered about before. */
  repeatedCalls = 0;
  readonly #answered = new Set<string>();

  constructor(private readonly random: Random) {}

  readonly respond: Responder = async ({ tools, messages }) => {
    if (this.isDown || this.random.next() < MODEL_FAULT_SHARE) {
      this.faults++;
      return this.isDown ? OUTAGE : this.random.pick(MODEL_FAULTS);
    }
    await sleep(this.random.between(20, 200));
    const latest = messages.slice(messages.findLastIndex(({ role }) => role !== 'user') + 1);
    const entries = latest.map(({ text }) => ENTRY.exec(text)).filter((match) => match !== null);
    const isRouter = tools.includes('transfer_to_bookkeeper');
    this.#count(entries.map(([, , , word]) => `${isRouter} ${word}`));

    if (entries.length === 0) return { text: 'ok' };
    if (isRouter) return call('transfer_to_bookkeeper', { tables: ['expense'] });
    return {
      calls: entries.map(([, number, amount, word]) => ({
        name: 'add_expense',
        arguments: { description: word, gross_amount: amount, ...(number && { source_message: Number(number) }) },
      })),
    };
  };

  #count(questions: string[]): void {
    this.calls++;
    if (questions.some((question) => this.#answered.has(question))) this.repeatedCalls++;
    for (const question of questions) this.#answered.add(question);
  }
}
