// Replies that OpenAI really sent, and its OpenAPI file. Both are read from the folder that KONTOR_SHARED names.
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { Ajv2020 } from 'ajv/dist/2020.js';
import { describe, expect, it } from 'vitest';
import type { ModelMessage } from '../../../src/core/model/types.js';
import { call } from '../../support/model.js';
import { APIS, failureOf, OGG, question, useStandIn } from './setup.js';

const SHARED = process.env.KONTOR_SHARED ?? '';
const standIn = useStandIn();

const read = (path: string) => readFileSync(join(SHARED, path), 'utf8');
const recording = (name: string) => ({
  raw: read(`openai-replies/${name}.json`),
  status: Number(/^error-(\d+)/.exec(name)?.[1] ?? 200),
});
const said = (text: unknown) => ({ stop: 'complete', text, calls: [] });
const called = (...names: string[]) => ({ stop: 'complete', text: '', calls: names.map((name) => ({ name })) });

const REPLIES = {
  'chat-length': { stop: 'cut', calls: [] },
  'chat-parallel-tool-calls': called('GetWeatherArgs', 'get_stock_price'),
  'chat-refusal': { stop: 'refused', text: expect.stringContaining('sorry'), calls: [] },
  'chat-text-after-tool': { ...said(expect.stringContaining('Paris')), usage: { inputTokens: 74, outputTokens: 9 } },
  'chat-tool-call': { calls: [{ name: 'get_weather', arguments: '{"city":"Paris"}' }] },
  'responses-code-interpreter': said(expect.stringMatching(/^The sum.*100\.$/)),
  'responses-commentary-then-tool-call': called('get_capital'),
  'responses-file-search': said(expect.stringContaining('Paris')),
  'responses-parallel-tool-calls': called('get_location', 'get_location'),
  'responses-reasoning-then-text': { ...said('ready'), usage: { inputTokens: 142, outputTokens: 54 } },
  'responses-tool-call': { calls: [{ id: expect.stringMatching(/^call_/), arguments: '{"order_id":"order-123"}' }] },
  'responses-web-search': said(expect.stringContaining('Mount Columbia')),
};

const FAILURES = {
  'embeddings-base64': ['outage', /no usable reply/],
  'error-400-context-length': ['too_long', /too long/],
  'error-400-model-not-found-responses': ['account', /does not have this model/],
  'error-400-reasoning-item-orphaned': ['rejected', /HTTP 400, input/],
  'error-400-temperature-unsupported': ['rejected', /HTTP 400, temperature/],
  'error-401-auth': ['account', /refused the key/],
  'error-404-model-not-found-chat': ['account', /does not have this model/],
  'error-429-insufficient-quota': ['account', /no credit/],
} as const;

describe.skipIf(!SHARED)('recorded replies', () => {
  it('all have an outcome here', () => {
    const files = readdirSync(join(SHARED, 'openai-replies')).filter((file) => file.endsWith('.json'));
    const names = [...Object.keys({ ...REPLIES, ...FAILURES }), 'transcription-whisper'];
    expect(files.sort()).toEqual(names.map((name) => `${name}.json`).sort());
  });

  it.each(Object.entries(REPLIES))('%s is read', async (name, outcome) => {
    standIn.server.respond(() => recording(name));
    expect(await standIn.model(name.startsWith('chat') ? 'chat' : 'responses').reply(question)).toMatchObject(outcome);
  });

  it.each(Object.entries(FAILURES))('%s is explained on both APIs', async (name, [trouble, message]) => {
    standIn.server.respond(() => recording(name));
    for (const failure of await Promise.all(APIS.map((api) => failureOf(standIn.model(api).reply(question))))) {
      expect(failure).toMatchObject({ trouble, message: expect.stringMatching(message) });
    }
  });

  it('transcription-whisper is read', async () => {
    standIn.server.hear(recording('transcription-whisper'));
    expect(await standIn.transcriber().transcribe(OGG)).toMatchObject({
      text: expect.stringMatching(/^Ruby is/),
      usage: { cost: expect.closeTo(0.0004, 10) },
    });
  });
});

function validatorOf(name: string) {
  // Ajv takes neither `nullable` nor `$recursiveRef` here. The file's `oneOf` choices overlap, so that no message would match just one.
  const spec = read('public/specs/openai.json').replaceAll('"oneOf"', '"anyOf"');
  const { components } = JSON.parse(spec, (key, value) => (/^nullable$|^\$recursive/.test(key) ? undefined : value));
  const ajv = new Ajv2020({ strict: false, validateFormats: false, validateSchema: false });
  return ajv.compile({ components, $ref: `#/components/schemas/${name}`, unevaluatedProperties: false });
}

describe.skipIf(!SHARED)("requests fit OpenAI's OpenAPI file", () => {
  it.each([
    ['responses', 'CreateResponse', 'responses-commentary-then-tool-call'],
    ['chat', 'CreateChatCompletionRequest', 'chat-parallel-tool-calls'],
  ] as const)('on the %s API', async (api, schema, recorded) => {
    const model = standIn.model(api, { reasoningEffort: 'low' });
    const messages: ModelMessage[] = [
      { role: 'user', text: 'hi' },
      { role: 'assistant', text: 'Hello' },
      ...question.messages,
    ];
    standIn.server.script(recording(recorded), { text: 'One moment', ...call('add_expense') });
    standIn.server.respond(() => ({ text: 'Anything else?' }));
    for (const name of ['gpt-6-luna', 'gpt-6-luna', 'gpt-6-luna', 'spare']) {
      const { text, calls, replay } = await model.reply({ ...question, messages, models: [name], askerId: 'asker' });
      messages.push({ role: 'assistant', text, calls, replay });
      messages.push(...calls.map(({ id }) => ({ role: 'tool' as const, callId: id, text: '{}' })));
    }
    await model.reply({ ...question, tools: [] });

    const fits = validatorOf(schema);
    const bodies = standIn.server.requests.map(({ body }) => body);
    expect(bodies.map((body) => fits(body) || fits.errors)).toEqual([true, true, true, true, true]);
    expect(fits({ ...bodies[0], unheard_of: 1 })).toBe(false);
    expect(fits({ ...bodies[0], tools: [{ type: 'function' }] })).toBe(false);
  });
});
