// The process that run.ts starts. It answers its one message with the parser's result.
import { Worker } from 'node:worker_threads';
import type { Order, Report } from './run.js';

// A busy parser never yields, so a thread watches over it. It also ends a parser whose server has gone.
const GUARD = `
  const { maxBytes, parent } = require('node:worker_threads').workerData;
  setInterval(() => {
    if (process.memoryUsage.rss() > maxBytes || process.ppid !== parent) process.kill(process.pid, 'SIGKILL');
  }, 25);`;
const workerData = { maxBytes: Number(process.argv[2]) * 2 ** 20, parent: process.ppid };
new Worker(GUARD, { eval: true, execArgv: [], workerData }).unref();

async function reportOn({ parser, input }: Order): Promise<Report> {
  try {
    return { value: await (await import(parser)).default(input) };
  } catch (error) {
    return { error: String(error) };
  }
}

process.on('message', async (order: Order) => process.send?.(await reportOn(order)));
