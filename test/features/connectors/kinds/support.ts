// A kind by itself, without the gateway: its requests go straight to servers on loopback.
import { once } from 'node:events';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { createServer, type RequestListener } from 'node:http';
import type { AddressInfo } from 'node:net';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { expect, onTestFinished } from 'vitest';
import { toStrictSchema } from '../../../../src/adapters/openai/schema.js';
import { kindOf } from '../../../../src/features/connectors/kinds/index.js';
import { inputOf } from '../../../../src/features/connectors/kinds/input.js';
import type {
  Arguments,
  Call,
  KindName,
  Line,
  Operation,
  Source,
} from '../../../../src/features/connectors/operation.js';
import { type JsonSchema, strictFault } from '../../../support/model-rules.js';

const served = new Set<string>();

/** Serves until the test ends, and gives the origin. */
export async function serve(listener: RequestListener): Promise<string> {
  const server = createServer(listener).listen(0, '127.0.0.1');
  await once(server, 'listening');
  const origin = `http://127.0.0.1:${(server.address() as AddressInfo).port}`;
  served.add(origin);
  onTestFinished(() => void server.close().closeAllConnections());
  return origin;
}

/** A folder with these files, until the test ends. */
export function folderWith(files: Record<string, string>): string {
  const folder = mkdtempSync(join(tmpdir(), 'kontor-kinds-'));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  for (const [name, text] of Object.entries(files)) writeFileSync(join(folder, name), text);
  return folder;
}

export function faultIn(operation: Operation): string | undefined {
  return strictFault(operation.input as JsonSchema) ?? strictFault(toStrictSchema(inputOf(operation)));
}

/** Loads a source, and calls its operations as they come back from storage. Each of them must be strict. */
export async function connect(name: KindName, source: Source, given: Partial<Line> = {}) {
  const sent: string[] = [];
  const line: Line = {
    signal: new AbortController().signal,
    async send(url, init) {
      sent.push(`${init?.method ?? 'GET'} ${url}`);
      if (!served.has(new URL(url).origin)) throw new Error(`No test serves ${url}.`);
      return fetch(url, init);
    },
    ...given,
  };
  const kind = await kindOf(name);
  const loaded = await kind.load(source, line);
  const operations: Operation[] = JSON.parse(JSON.stringify(loaded.operations));
  expect(operations.map(faultIn).filter(Boolean)).toEqual([]);
  const target = { ...line, source, baseUrl: loaded.baseUrl };
  const named = (wanted: string): Operation =>
    operations.find((one) => one.name === wanted) ?? expect.fail(`No ${wanted}.`);
  return {
    ...loaded,
    sent,
    named,
    call: async (wanted: string, input: Arguments = {}, rest: Partial<Call & Line> = {}) =>
      kind.call(
        { ...target, ...rest },
        { operation: named(wanted), input: inputOf(named(wanted)).parse(input), ...rest },
      ),
    poll: (answer: object) => kind.poll?.(target, (answer as { handle: string }).handle),
  };
}
