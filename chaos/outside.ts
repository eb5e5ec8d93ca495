// Meta and the model, as they behave on a bad day.
import { setTimeout as sleep } from 'node:timers/promises';
import type { Fault, FaultHook } from '../src/dev/simulator/graph.js';
import { call, type Responder, type Trouble } from '../test/support/model.js';
import type { ModelCall } from './judge.js';
import type { Random } from './random.js';
import { wordsIn } from './traffic.js';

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
  /** The references of replies that were accepted, and reported as failed later. */
  readonly failedLate = new Set<unknown>();

  constructor(private readonly random: Random) {}

  readonly hook: FaultHook = ({ kind, body }) => {
    if (kind !== 'send' || this.random.next() >= GRAPH_FAULT_SHARE) return undefined;
    this.faults++;
    const fault = this.random.pick(GRAPH_FAULTS);
    if (fault.type === 'fail_later') this.failedLate.add(body.biz_opaque_callback_data);
    return fault;
  };
}

/** Sees each call that will be answered, and may hold it. With `wrong`, the answer books a description that nobody wrote. */
export type Gate = (call: ModelCall) => Promise<'right' | 'wrong'>;

function readReceipt(photo: Buffer): ReturnType<typeof call> {
  const [, , total, description] = ENTRY.exec(wordsIn(photo)) ?? [];
  return call('receipt', { kind: 'receipt', description, total, date: '2025-03-14', items: [], taxes: [] });
}

/** Books what the latest messages ask for. It remembers nothing for Kontor: asked twice, it answers twice. */
export class FlakyModel {
  isDown = false;
  gate?: Gate;
  faults = 0;
  /** Every call about a message, in order of arrival. */
  readonly calls: ModelCall[] = [];
  /** Until when each worker that was frozen may not know that its leases are gone. */
  readonly dazedUntil = new Map<string, number>();

  constructor(private readonly random: Random) {}

  readonly listener = (audio: Buffer): string | Trouble => this.#trouble() ?? wordsIn(audio);

  responderFor(worker: string): Responder {
    return async ({ tools, messages, images: [photo] }) => {
      if (photo) return this.#trouble() ?? readReceipt(photo);
      const latest = messages.slice(messages.findLastIndex(({ role }) => role !== 'user') + 1);
      const entries = latest.map(({ text }) => ENTRY.exec(text)).filter((match) => match !== null);
      const trouble = this.#trouble();
      const asked: ModelCall = {
        worker,
        agent: tools.includes('transfer_to_bookkeeper') ? 'router' : 'bookkeeper',
        words: entries.map(([, , , word = '']) => word),
        isAnswered: !trouble,
        isDazed: Date.now() < (this.dazedUntil.get(worker) ?? 0),
      };
      if (entries.length === 0) return trouble ?? { text: 'ok' };
      this.calls.push(asked);
      if (trouble) return trouble;

      const [answer] = await Promise.all([this.gate?.(asked), sleep(this.random.between(20, 200))]);
      // Half of the entries are handed off, and all while a freeze waits for the bookkeeper's call.
      const handsOff = this.gate !== undefined || this.random.next() < 0.5;
      if (asked.agent === 'router' && handsOff) return call('transfer_to_bookkeeper', { tables: ['expense'] });
      return {
        calls: entries.map(([, number, amount, word]) => ({
          name: 'add_expense',
          arguments: {
            description: answer === 'wrong' ? `stale${word}` : word,
            gross_amount: amount,
            ...(number && { source_message: Number(number) }),
          },
        })),
      };
    };
  }

  #trouble(): Trouble | undefined {
    if (!this.isDown && this.random.next() >= MODEL_FAULT_SHARE) return undefined;
    this.faults++;
    return this.isDown ? OUTAGE : this.random.pick(MODEL_FAULTS);
  }
}
