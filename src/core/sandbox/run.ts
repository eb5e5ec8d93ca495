// Runs a parser in a process of its own, so that no file can stall the webhook or take the server's memory.
// A worker thread would not do: its limit counts the heap alone, and unpacked bytes lie outside the heap.
import { type ChildProcess, fork } from 'node:child_process';
import { createRequire } from 'node:module';
import { availableParallelism } from 'node:os';
import { extname } from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';
import { createLimiter } from '../parallel.js';

interface Limits {
  timeoutMs?: number;
  /** For the whole process, of which Node itself takes some 50. */
  memoryMb?: number;
  /** For the result, which is measured before it leaves the parser's process. */
  resultMb?: number;
  signal?: AbortSignal;
}

export class SandboxError extends Error {
  constructor(
    readonly problem: 'time' | 'memory' | 'size' | 'broken',
    message: string,
  ) {
    super(message);
  }
}

export interface Order {
  parser: string;
  input: unknown;
  resultMb: number;
}

/** What the process answers. */
export type Report = { value: unknown } | { problem: 'size' | 'broken'; error: string };

const EXTENSION = extname(import.meta.url);
const limit = createLimiter(Math.max(2, availableParallelism() - 1));

/**
 * Calls the default export of `parser` with `input`. Name the module as an import would:
 * `new URL('./pdf.js', import.meta.url)`. Input and result are copied as by `structuredClone`.
 * Whatever the parser throws arrives as a `SandboxError`.
 */
export async function runParser<Output>(parser: URL, input: unknown, limits: Limits = {}): Promise<Output> {
  const order = { parser: parser.href.replace(/\.js$/, EXTENSION), input, resultMb: limits.resultMb ?? 64 };
  const report = await limit(() => inProcess(order, limits));
  if ('error' in report) throw new SandboxError(report.problem, report.error);
  return report.value as Output;
}

function inProcess(order: Order, { timeoutMs = 30_000, memoryMb = 512, signal }: Limits): Promise<Report> {
  signal?.throwIfAborted();
  const child = start(memoryMb);
  let tidy = (): void => {};
  return new Promise<Report>((resolve, reject) => {
    const timer = setTimeout(
      () => reject(new SandboxError('time', `The parser took over ${timeoutMs} ms.`)),
      timeoutMs,
    );
    const stop = (): void => reject(signal?.reason);
    tidy = () => {
      clearTimeout(timer);
      signal?.removeEventListener('abort', stop);
      child.kill('SIGKILL');
    };
    signal?.addEventListener('abort', stop);
    child.on('exit', (code, killer) => reject(causeOfDeath(code, killer, memoryMb)));
    child.on('error', reject).once('message', resolve);
    // A process that cannot receive its input has died, and its exit says why.
    child.send(order, () => {});
  }).finally(() => tidy());
}

function start(memoryMb: number): ChildProcess {
  const entry = fileURLToPath(new URL(`./process${EXTENSION}`, import.meta.url));
  const loader = EXTENSION === '.ts' ? [`--import=${pathToFileURL(createRequire(entry).resolve('tsx'))}`] : [];
  return fork(entry, [String(memoryMb)], {
    execArgv: [...loader, `--max-old-space-size=${memoryMb}`],
    // A parser has no use for the server's keys.
    env: {},
    serialization: 'advanced',
    stdio: ['ignore', 'ignore', 'ignore', 'ipc'],
  });
}

/** The process kills itself over its limit, and V8 aborts over its own. */
function causeOfDeath(code: number | null, killer: string | null, memoryMb: number): SandboxError {
  return killer === 'SIGKILL' || killer === 'SIGABRT'
    ? new SandboxError('memory', `The parser needed over ${memoryMb} MB.`)
    : new SandboxError('broken', `The parser ended with ${killer ?? `code ${code}`}.`);
}
