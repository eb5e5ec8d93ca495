// Tools that the business wrote, one file each. They are the operator's own code and run in Kontor's process.
import { readdir } from 'node:fs/promises';
import { join, parse, resolve } from 'node:path';
import { createJiti } from 'jiti';
import * as zod from 'zod';
import { asObject } from '../../../core/json.js';
import { Refusal } from '../../../core/refusal.js';
import type { Answer, Kind } from '../operation.js';
import { type Candidate, collect, messageOf } from './collect.js';
import { decode, type Encoding } from './schema/encoding.js';
import { prune } from './schema/prune.js';
import { shapeReader } from './schema/shape.js';
import { clean } from './words.js';

const { z } = zod;

interface FileBinding {
  file: string;
  encoding: Encoding;
}

type Run = (input: unknown, context: { signal: AbortSignal; idempotencyKey?: string }) => unknown;

/** A file's default export. */
const CustomTool = z.object({
  description: z.string().min(1),
  input: z.instanceof(z.ZodObject, { error: 'Expected z.object({ ... })' }),
  risk: z.enum(['read', 'write']).default('write'),
  run: z.custom<Run>((value) => typeof value === 'function', 'Expected a function'),
});
type CustomTool = zod.infer<typeof CustomTool>;

/** A name that starts with an underscore is code that the tools share. */
const TOOL_FILE = /^[^._].*(?<!\.d|\.test)\.m?[jt]s$/;

// A tool gets Kontor's own zod, so its folder needs no node_modules.
const jiti = createJiti(import.meta.url, { virtualModules: { zod, 'zod/v4': zod }, fsCache: false, tryNative: false });

export const custom: Kind<FileBinding> = {
  async load({ location = '' }) {
    const files = await readdir(location).catch((error) => {
      throw new Refusal('not_found', `Cannot read the folder of tools, ${location}: ${error.code}.`);
    });
    const candidates: Candidate<FileBinding>[] = [];
    for (const file of files.filter((name) => TOOL_FILE.test(name)).sort()) {
      const tool = await importTool(location, file).catch((refusal: Refusal) => refusal);
      candidates.push({ name: parse(file).name, build: () => operationOf(tool, file) });
    }
    return collect(candidates);
  },

  async call({ source, signal }, { operation: { binding, risk }, input, idempotencyKey }) {
    const tool = await importTool(source.location ?? '', binding.file);
    const parsed = await tool.input.safeParseAsync(decode(input, binding.encoding));
    if (!parsed.success) throw new Refusal('invalid', z.prettifyError(parsed.error));
    return answerOf(() => tool.run(parsed.data, { signal, idempotencyKey }), risk);
  },
};

async function importTool(folder: string, file: string): Promise<CustomTool> {
  const module = await jiti.import(join(resolve(folder), file)).catch((error) => {
    throw new Refusal('invalid', `${file} does not load: ${clean(messageOf(error))}`);
  });
  const tool = CustomTool.safeParse(asObject(module).default);
  if (tool.success) return tool.data;
  throw new Refusal(
    'invalid',
    `${file} must export default { description, input, run }. ${z.prettifyError(tool.error)}`,
  );
}

function operationOf(tool: CustomTool | Refusal, file: string): ReturnType<Candidate<FileBinding>['build']> {
  if (tool instanceof Refusal) throw tool;
  const schema = z.toJSONSchema(tool.input, { io: 'input' });
  const { input, encoding } = prune(schema, shapeReader(schema));
  return { description: clean(tool.description, 1000), input, risk: tool.risk, binding: { file, encoding } };
}

async function answerOf(run: () => unknown, risk: CustomTool['risk']): Promise<Answer> {
  try {
    const json = JSON.stringify(await run(), (_, value) => (typeof value === 'bigint' ? String(value) : value));
    return { status: 'answered', data: JSON.parse(json ?? 'null') };
  } catch (error) {
    // All tools share one circuit breaker, which a read that throws "no such item" must not open.
    return {
      status: 'failed',
      ...(risk === 'read' ? { hasRun: true } : { httpStatus: 500 }),
      detail: messageOf(error),
    };
  }
}
