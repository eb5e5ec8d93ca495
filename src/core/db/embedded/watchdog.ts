import { Worker } from 'node:worker_threads';

const ALARM = 'kontorAlarm';
/** How long a statement may ignore its cancellation before the process is given up. */
const GRACE_MS = 10_000;

/**
 * A running statement keeps the main thread, so no timer fires there. Another thread can still have it evaluate an
 * expression through the inspector, which breaks in as a signal would. It opens no port.
 *
 * `state[0]` is the number of the watched call, or 0 between calls. `state[1]` is its time limit.
 */
const THREAD = `
  const { workerData: state } = require('node:worker_threads');
  const inspector = new (require('node:inspector').Session)();
  for (;;) {
    Atomics.wait(state, 0, 0);
    const call = Atomics.load(state, 0);
    const outlasts = (ms) => Atomics.wait(state, 0, call, ms) === 'timed-out';
    if (call === 0 || !outlasts(Atomics.load(state, 1))) continue;
    inspector.connectToMainThread();
    inspector.post('Runtime.evaluate', { expression: '${ALARM}(' + call + ')' });
    if (outlasts(${GRACE_MS})) process.kill(process.pid, 'SIGKILL');
    inspector.disconnect();
  }`;

/** Runs blocking work, and calls the watchdog's `cancel` in the middle of it once it has taken `limitMs`. */
export type Watchdog = (limitMs: number, work: () => void) => void;

export function startWatchdog(cancel: () => void): Watchdog {
  const state = new Int32Array(new SharedArrayBuffer(8));
  let calls = 0;
  const announce = (call: number): void => {
    Atomics.store(state, 0, call);
    Atomics.notify(state, 0);
  };
  // An alarm that arrives after its call has ended must not cancel the next one.
  Object.assign(globalThis, { [ALARM]: (call: number) => Atomics.load(state, 0) === call && cancel() });
  new Worker(THREAD, { eval: true, execArgv: [], workerData: state }).unref();

  return (limitMs, work) => {
    if (limitMs <= 0) return work();
    calls = (calls % 2 ** 30) + 1;
    Atomics.store(state, 1, limitMs);
    announce(calls);
    try {
      work();
    } finally {
      announce(0);
    }
  };
}
