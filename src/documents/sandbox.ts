// Runs a parser in a process of its own, so that no file can stall the webhook or take the server's memory.
// A worker thread would not do: its limit counts the heap alone, and unpacked bytes lie outside the heap.
import { type ChildProcess, fork } from 'node:child_process';
import { createRequire } from 'node:module';
import { availableParallelism } from 'node:os';
import { extname } from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';
import { Refusal, type RefusalCode } from '../books/refusal.js';

export interface SandboxLimits {
  /** For the result, or for each part of a stream. */
  timeoutMs?: number;
  /** For the whole process, of which Node itself takes some 50. */
  memoryMb?: number;
  signal?: AbortSignal;
}

export class SandboxError extends Error {
  constructor(
    readonly problem: 'time' | 'memory' | 'broken',
    message: string,
  ) {
    super(message);
  }
}

/** What the process answers each time it is asked. */
export type Report = { value: unknown } | { ended: true } | { error: string; code?: RefusalCode };

const EXTENSION = extname(import.meta.url);
const waiting: (() => void)[] = [];
let freeSeats = Math.max(2, availableParallelism() - 1);

/**
 * Calls the default export of `parser` with `input`. Name the module as an import would:
 * `new URL('./pdf.js', import.meta.url)`. Input and result are copied as by `structuredClone`.
 * A `Refusal` that the parser throws is thrown here too, and any other failure is a `SandboxError`.
 */
export async function runParser<Output>(parser: URL, input: unknown, limits: SandboxLimits = {}): Promise<Output> {
  if (--freeSeats < 0) await new Promise<void>((seat) => waiting.push(seat));
  try {
    for await (const output of streamParser<Output>(parser, input, limits)) return output;
    throw new SandboxError('broken', 'The parser gave no result.');
  } finally {
    freeSeats++;
    waiting.shift()?.();
  }
}

/** The same for a parser that is an async generator. It makes each part only when that part is asked for. */
export async function* streamParser<Part>(
  parser: URL,
  input: unknown,
  { timeoutMs = 30_000, memoryMb = 512, signal }: SandboxLimits = {},
): AsyncGenerator<Part> {
  signal?.throwIfAborted();
  const child = start(memoryMb);
  const died = new Promise<Error>((resolve) => {
    child.on('error', resolve).on('exit', (code, killer) => resolve(causeOfDeath(code, killer, memoryMb)));
  });
  try {
    let order: object = { parser: parser.href.replace(/\.js$/, EXTENSION), input };
    for (; ; order = {}) {
      const report = await ask(child, order, { died, timeoutMs, signal });
      if ('ended' in report) return;
      if ('error' in report) {
        throw report.code ? new Refusal(report.code, report.error) : new SandboxError('broken', report.error);
      }
      yield report.value as Part;
    }
  } finally {
    child.kill('SIGKILL');
  }
}

function start(memoryMb: number): ChildProcess {
  const entry = fileURLToPath(new URL(`./sandboxed${EXTENSION}`, import.meta.url));
  const loader = EXTENSION === '.ts' ? [`--import=${pathToFileURL(createRequire(entry).resolve('tsx'))}`] : [];
  return fork(entry, [String(memoryMb)], {
    execArgv: [...loader, `--max-old-space-size=${memoryMb}`],
    // A parser has no use for the server's keys.
    env: {},
    serialization: 'advanced',
    stdio: ['ignore', 'ignore', 'ignore', 'ipc'],
  });
}

async function ask(
  child: ChildProcess,
  order: object,
  { died, timeoutMs, signal }: { died: Promise<Error>; timeoutMs: number; signal?: AbortSignal },
): Promise<Report> {
  signal?.throwIfAborted();
  let tidy = (): void => {};
  return new Promise<Report>((resolve, reject) => {
    const timer = setTimeout(
      () => reject(new SandboxError('time', `The parser took over ${timeoutMs} ms.`)),
      timeoutMs,
    );
    const stop = (): void => reject(signal?.reason);
    const fail = (): void => void died.then(reject);
    tidy = () => {
      clearTimeout(timer);
      signal?.removeEventListener('abort', stop);
      child.off('exit', fail).off('error', fail);
    };
    signal?.addEventListener('abort', stop);
    child.on('exit', fail).on('error', fail).once('message', resolve);
    child.send(order, (error) => error && fail());
  }).finally(() => tidy());
}

/** The process kills itself over its limit, and V8 aborts over its own. */
function causeOfDeath(code: number | null, killer: string | null, memoryMb: number): SandboxError {
  return killer === 'SIGKILL' || killer === 'SIGABRT'
    ? new SandboxError('memory', `The parser needed over ${memoryMb} MB.`)
    : new SandboxError('broken', `The parser ended with ${killer ?? `code ${code}`}.`);
}
