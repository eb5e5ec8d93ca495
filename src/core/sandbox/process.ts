// The process that run.ts starts. It answers its one message with the parser's result.
import { serialize } from 'node:v8';
import { Worker } from 'node:worker_threads';
import type { Order, Report } from './run.js';

const MAX_ERROR_LENGTH = 1000;

// A busy parser never yields, so a thread watches over it. It also ends a parser whose server has gone.
const GUARD = `
  const { maxBytes, parent } = require('node:worker_threads').workerData;
  setInterval(() => {
    if (process.memoryUsage.rss() > maxBytes || process.ppid !== parent) process.kill(process.pid, 'SIGKILL');
  }, 25);`;
const workerData = { maxBytes: Number(process.argv[2]) * 2 ** 20, parent: process.ppid };
new Worker(GUARD, { eval: true, execArgv: [], workerData }).unref();

async function reportOn({ parser, input, resultMb }: Order): Promise<Report> {
  try {
    const value = await (await import(parser)).default(input);
    if (serialize(value).length <= resultMb * 2 ** 20) return { value };
    return { problem: 'size', error: `The parser's result is over ${resultMb} MB.` };
  } catch (error) {
    return { problem: 'broken', error: String(error).slice(0, MAX_ERROR_LENGTH) };
  }
}

process.on('message', async (order: Order) => process.send?.(await reportOn(order)));
