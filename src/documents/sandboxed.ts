// The process that sandbox.ts starts. It answers each message with the parser's next result.
import { Worker } from 'node:worker_threads';
import { Refusal } from '../books/refusal.js';
import type { Report } from './sandbox.js';

// A busy parser never yields, so a thread watches over it. It also ends a parser whose server has gone.
const GUARD = `
  const { maxBytes, parent } = require('node:worker_threads').workerData;
  setInterval(() => {
    if (process.memoryUsage.rss() > maxBytes || process.ppid !== parent) process.kill(process.pid, 'SIGKILL');
  }, 25);`;
const workerData = { maxBytes: Number(process.argv[2]) * 2 ** 20, parent: process.ppid };
new Worker(GUARD, { eval: true, execArgv: [], workerData }).unref();

interface Order {
  parser: string;
  input: unknown;
}

async function* resultsOf({ parser, input }: Order): AsyncGenerator<unknown> {
  const output = await (await import(parser)).default(input);
  if (output?.[Symbol.asyncIterator]) yield* output;
  else yield output;
}

let results: AsyncGenerator<unknown> | undefined;

process.on('message', async (order: Order) => {
  results ??= resultsOf(order);
  const report: Report = await results.next().then(
    ({ done, value }) => (done ? { ended: true } : { value }),
    (error) => (error instanceof Refusal ? { error: error.message, code: error.code } : { error: String(error) }),
  );
  process.send?.(report);
});
