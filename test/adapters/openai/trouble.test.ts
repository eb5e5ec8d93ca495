// The error bodies here follow OpenAI's documentation. Recorded ones are in recorded.test.ts.
import { inspect } from 'node:util';
import { describe, expect, it, onTestFinished, vi } from 'vitest';
import { call, startModelServer, type Trouble } from '../../support/model.js';
import { APIS, failureOf, KEY, question, useStandIn } from './setup.js';

const standIn = useStandIn();
const MAIN = 'gpt-6-luna';
const models = [MAIN, 'spare'];

const error = (status: number, code: string | null, message?: string): Trouble => ({
  status,
  error: { code, message },
  headers: { 'retry-after-ms': '1' },
});

describe.each(APIS)('trouble on the %s API', (api) => {
  const ask = (options = {}) => standIn.model(api, { models, ...options }).reply(question);

  it.each<[string, Trouble]>([
    ['a rate limit', error(429, 'rate_limit_exceeded')],
    ['a server error', error(500, null)],
    ["a proxy's page", { status: 502, raw: '<html>Bad gateway</html>' }],
    ['half a body', { raw: '{"id":' }],
    ['an error under status 200', { raw: { error: { message: 'The provider failed.' } } }],
    ['a body that is no reply', { raw: { status: 'failed', output: [], choices: [] } }],
  ])('tries again after %s', async (_, trouble) => {
    standIn.server.script(trouble, { text: 'Hi' });
    expect(await ask()).toMatchObject({ text: 'Hi' });
    expect(standIn.asked()).toEqual([MAIN, MAIN]);
  });

  it('falls back after three tries', async () => {
    standIn.server.respond(({ model }) => (model === MAIN ? error(503, 'server_is_overloaded') : { text: 'Hi' }));
    expect(await ask()).toMatchObject({ text: 'Hi', usage: { model: 'spare' } });
    expect(standIn.asked()).toEqual([MAIN, MAIN, MAIN, 'spare']);
  });

  it.each<[string, Trouble, string, number]>([
    ['a lasting 5xx', error(500, null), 'outage', 6],
    ['an empty quota', error(429, 'insufficient_quota'), 'account', 1],
    ['a spending limit', error(429, 'project_spend_limit_exceeded'), 'account', 1],
    ['too long a context', error(400, 'context_length_exceeded'), 'too_long', 2],
    ["llama.cpp's full context", error(400, null, 'request exceeds the available context size'), 'too_long', 2],
    ['a bad request', error(400, 'invalid_value'), 'rejected', 2],
  ])('gives up on %s', async (_, trouble, kind, requests) => {
    standIn.server.respond(() => trouble);
    expect((await failureOf(ask())).trouble).toBe(kind);
    expect(standIn.asked()).toHaveLength(requests);
  });

  it('leaves a long wait to the caller', async () => {
    standIn.server.respond(() => ({ status: 429, error: { code: 'slow_down' }, headers: { 'retry-after': '90' } }));
    expect(await failureOf(ask())).toMatchObject({ trouble: 'outage', retryAfterMs: 90_000 });
    expect(standIn.asked()).toEqual(models);
  });

  it('times out on a stalled body', async () => {
    standIn.server.respond(() => ({ stall: true }));
    const failure = await failureOf(ask({ models: [MAIN], timeoutMs: 100 }));
    expect(failure).toMatchObject({ trouble: 'outage', message: expect.stringContaining('within 100 ms') });
  });

  it('stops at once when the caller aborts', async () => {
    const turn = new AbortController();
    const reason = new Error('The turn is over.');
    standIn.server.script(() => {
      turn.abort(reason);
      return { stall: true };
    });
    await expect(standIn.model(api, { models }).reply({ ...question, signal: turn.signal })).rejects.toBe(reason);
    expect(standIn.asked()).toEqual([MAIN]);
  });

  it('passes over a closed model, and does not ask it next time', async () => {
    const model = standIn.model(api, { models: ['closed', MAIN] });
    standIn.server.respond(() => ({ text: 'Hi' }));
    await model.reply(question);
    await model.reply(question);
    expect(standIn.asked()).toEqual(['closed', MAIN, MAIN]);
  });

  it('resumes as soon as its only model is back', async () => {
    const model = standIn.model(api);
    standIn.server.script(error(404, 'model_not_found'), { text: 'Hi' });
    expect((await failureOf(model.reply(question))).trouble).toBe('account');
    expect(await model.reply(question)).toMatchObject({ text: 'Hi' });
  });

  it('reports the outage when the other model is closed', async () => {
    standIn.server.respond(() => error(500, null));
    expect((await failureOf(ask({ models: ['closed', MAIN] }))).trouble).toBe('outage');
  });

  it('names the setting for a bad key, asks no other model, and never shows the key', async () => {
    const failure = await failureOf(ask({ apiKey: 'sk-wrong-secret' }));
    expect(failure).toMatchObject({ trouble: 'account', message: expect.stringContaining('OPENAI_API_KEY') });
    expect(standIn.asked()).toEqual([MAIN]);
    expect(standIn.server.refusals.join()).toContain('sk-wrong-secret');
    expect(inspect([failure, standIn.logs], { showHidden: true, depth: null })).not.toContain('sk-wrong');
  });

  const echo = `taxi 18.40 ${KEY}`;
  it.each<[string, Trouble]>([
    ['message', error(400, null, echo)],
    ['code', error(500, echo)],
    ['plain text', { status: 400, raw: echo }],
    ['broken JSON', { raw: echo }],
  ])("keeps a server's %s out of logs and errors", async (_, trouble) => {
    standIn.server.respond(() => trouble);
    const failure = await failureOf(ask({ models: [MAIN] }));
    expect(standIn.logs).toHaveLength(1);
    expect(inspect([failure, standIn.logs], { showHidden: true, depth: null })).not.toMatch(/taxi|sk-test/);
  });

  it('runs no call of a refusal, and asks no other model', async () => {
    standIn.server.script({ refusal: 'I cannot help with that.', ...call('add_expense') });
    expect(await ask()).toMatchObject({ stop: 'refused', text: 'I cannot help with that.', calls: [] });
    expect(standIn.asked()).toEqual([MAIN]);
  });

  const cut = { cut: true, ...call('add_expense', '{"amou'), usage: { outputTokens: 4096 } };

  it('asks again with more room after a cut, and counts both replies', async () => {
    standIn.server.script(cut, { text: 'Hi', usage: { outputTokens: 4 } });
    expect(await ask()).toMatchObject({ stop: 'complete', text: 'Hi', calls: [], usage: { outputTokens: 4100 } });
    const caps = standIn.server.requests.map(({ body }) => body.max_output_tokens ?? body.max_completion_tokens);
    expect(caps).toEqual([4096, 16_384]);
  });

  it.each([
    ['is cut too', cut],
    ['fails', error(500, null)],
  ])('runs no call of a cut reply when the second try %s', async (_, second) => {
    standIn.server.script(cut, second);
    expect(await ask()).toMatchObject({ stop: 'cut', calls: [] });
  });
});

it('calls a server that has gone an outage', async () => {
  const gone = await startModelServer();
  await gone.close();
  const failure = await failureOf(standIn.model('chat', { baseUrl: gone.url }).reply(question));
  expect(failure).toMatchObject({ trouble: 'outage', message: expect.stringContaining('ECONNREFUSED') });
});

it('asks a missing model again after ten minutes, though the clock was set back', async () => {
  vi.useFakeTimers({ toFake: ['Date', 'performance'] });
  onTestFinished(() => void vi.useRealTimers());
  const model = standIn.model(APIS[0], { models });
  standIn.server.script(error(404, 'model_not_found'), { text: 'Hi' }, { text: 'Hi' }, { text: 'Hi' });
  await model.reply(question);
  vi.setSystemTime(Date.now() - 2 * 3_600_000);
  await model.reply(question);
  vi.advanceTimersByTime(10 * 60_000);
  await model.reply(question);
  expect(standIn.asked()).toEqual([MAIN, 'spare', 'spare', MAIN]);
});
