import { inspect } from 'node:util';
import { pino } from 'pino';
import { afterAll, afterEach, beforeAll } from 'vitest';
import { z } from 'zod';
import { createModel, type ModelOptions } from '../../../src/adapters/openai/model.js';
import { createTranscriber, type TranscriberOptions } from '../../../src/adapters/openai/transcriber.js';
import { ModelError, type ModelRequest } from '../../../src/core/model/types.js';
import { type ModelServer, startModelServer } from '../../support/model.js';

export const APIS = ['responses', 'chat'] as const;
export const KEY = 'sk-test-0123456789';
export const OGG = Buffer.from('OggS'.padEnd(20_000, '.'));

export const addExpense = {
  name: 'add_expense',
  description: 'Records an expense.',
  input: z.object({ description: z.string(), amount: z.string(), date: z.iso.date().nullish() }),
};

export const question: ModelRequest = {
  instructions: 'Keep the books.',
  tools: [addExpense],
  messages: [
    { role: 'context', text: 'Today is 2026-05-03.' },
    { role: 'user', text: 'taxi 18.40' },
  ],
};

/** A stand-in for the test file, and clients of it that log to `logs`. It has no model named `closed`. */
export function useStandIn() {
  const logs: string[] = [];
  const log = pino({ level: 'trace' }, { write: (line) => logs.push(line) });
  const common = () => ({ apiKey: KEY, baseUrl: standIn.server.url, timeoutMs: 30_000, log });
  const standIn = {
    server: undefined as unknown as ModelServer,
    logs,
    model: (api: ModelOptions['api'], options: Partial<ModelOptions> = {}) =>
      createModel({ ...common(), api, isOpenAi: true, models: ['gpt-6-luna'], ...options }),
    transcriber: (options: Partial<TranscriberOptions> = {}) =>
      createTranscriber({ ...common(), models: ['whisper-1'], ...options }),
    asked: () => [...standIn.server.requests, ...standIn.server.transcriptions].map(({ model }) => model),
  };
  beforeAll(async () => {
    const models = ['gpt-6-luna', 'spare', 'whisper-1', 'gpt-transcribe'];
    standIn.server = await startModelServer({ apiKey: KEY, models });
  });
  afterEach(() => {
    standIn.server.reset();
    logs.length = 0;
  });
  afterAll(() => standIn.server.close());
  return standIn;
}

export async function failureOf(work: Promise<unknown>): Promise<ModelError> {
  const outcome = await work.catch((error) => error);
  if (outcome instanceof ModelError) return outcome;
  throw new Error(`Expected a ModelError, got ${inspect(outcome)}`);
}
