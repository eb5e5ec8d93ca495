import { describe, expect, it } from 'vitest';
import { z } from 'zod';
import { call } from '../../support/model.js';
import { APIS, failureOf, question, useStandIn } from './setup.js';

const standIn = useStandIn();
const elsewhere = (api = 'chat', options = {}) => standIn.model(api, { isOpenAi: false, ...options });
const sent = (place) => standIn.server.requests.at(place).body;
const withInput = (shape) => ({ ...question, tools: [{ ...question.tools[0], input: z.object(shape) }] });
const TAXI = call('add_expense', { description: 'Taxi', amount: '18.40' });

it.each([
  [/^-?\d{1,13}(\.\d{1,4})?$/, '^-?[0-9]{1,13}(\\.[0-9]{1,4})?$'],
  [/^[\w.:^-]{1,20}$/, '^[_A-Za-z0-9.:^-]{1,20}$'],
  [/^\w+\/[\d,]+$/, '^[_A-Za-z0-9]+/[0-9,]+$'],
  [/\D/, undefined],
  [/^\d/, undefined],
  [/^a$|^b$/, undefined],
  [/^(?!no)[a-z]+$/, undefined],
  [/^\\d$/, undefined],
  [/^\p{L}+\s$/u, undefined],
])('sends %s as llama.cpp can parse it, or not at all', async (pattern, expected) => {
  standIn.server.script({ text: 'Hi' });
  await elsewhere().reply(withInput({ lines: z.array(z.string().regex(pattern)) }));
  expect(sent(0).tools[0].function.parameters.properties.lines.items.pattern).toBe(expected);
});

describe.each(APIS)('on the %s API', (api) => {
  it('sends OpenAI strict tools', async () => {
    standIn.server.script({ text: 'Hi' });
    await standIn.model(api).reply(question);
    const [tool] = sent(0).tools;
    expect(tool.function ?? tool).toMatchObject({ strict: true, parameters: { required: { length: 3 } } });
  });

  it("stays under a gateway's limit on unions", async () => {
    standIn.server.imitates = 'gateway';
    standIn.server.script({ text: 'Hi' });
    const shape = Object.fromEntries([...'abcdefghijklmnopq'].map((key) => [key, z.string().nullish()]));
    expect(await elsewhere(api).reply(withInput(shape))).toMatchObject({ text: 'Hi' });
  });

  it("lets Groq's model leave out what is optional", async () => {
    standIn.server.imitates = 'groq';
    standIn.server.respond(() => TAXI);
    expect((await elsewhere(api).reply(question)).calls).toHaveLength(1);
    expect(standIn.server.refusals).toHaveLength(api === 'chat' ? 0 : 1);
  });
});

describe('Groq', () => {
  it('has a call that it refused shown to the model, twice at most', async () => {
    standIn.server.imitates = 'groq';
    const careless = call('add_expense', { description: 'Course on context length' });
    standIn.server.script(careless, TAXI);
    expect((await elsewhere().reply(question)).calls).toHaveLength(1);
    expect(standIn.server.requests[1].messages.slice(-2)).toMatchObject([
      { role: 'assistant', text: expect.stringContaining('Course on') },
      { role: 'context', text: expect.stringContaining('missing properties: amount') },
    ]);
    standIn.server.respond(() => careless);
    expect((await failureOf(elsewhere().reply(question))).trouble).toBe('rejected');
    expect(standIn.server.requests).toHaveLength(5);
    expect(standIn.logs.join()).not.toContain('Course');
  });

  it("gets a shorter reply asked for when that fits a minute's tokens, and else has its limit named", async () => {
    standIn.server.imitates = 'groq';
    standIn.server.script({ text: 'Hi' });
    const ofTokens = (count) => ({ ...question, messages: [{ role: 'user', text: 'tea '.repeat(count) }] });
    expect(await elsewhere().reply(ofTokens(5000))).toMatchObject({ text: 'Hi' });
    const failure = await failureOf(elsewhere().reply(ofTokens(7900)));
    expect(failure).toMatchObject({ trouble: 'account', message: expect.stringContaining('tokens per minute') });
  });
});

describe('Ollama', () => {
  it('gets the output cap under the name that it reads', async () => {
    standIn.server.imitates = 'ollama';
    standIn.server.respond(() => ({ text: 'and so on '.repeat(10_000) }));
    expect((await elsewhere().reply(question)).stop).toBe('cut');
  });

  it('gets its thinking back, and no empty text beside a call', async () => {
    const tool_calls = [{ id: 'one', function: { name: 'add_expense', arguments: '{}' } }];
    standIn.server.script({ raw: { choices: [{ message: { content: '', reasoning: 'A taxi.', tool_calls } }] } });
    standIn.server.script({ text: 'Hi' });
    const model = elsewhere();
    const { text, calls, replay } = await model.reply(question);
    const round = [
      { role: 'assistant', text, calls, replay },
      { role: 'tool', callId: 'one', text: '{}' },
    ];
    await model.reply({ ...question, messages: [...question.messages, ...round] });
    expect(sent(1).messages[2]).toMatchObject({ content: null, reasoning: 'A taxi.' });
  });
});

it('keeps the output cap, under its new name, for a proxy of OpenAI that refuses the old one', async () => {
  const refusal = { status: 400, error: { code: 'unsupported_parameter', param: 'max_tokens' } };
  standIn.server.script(refusal, { text: 'Hi' });
  await elsewhere().reply(question);
  expect([sent(1).max_tokens, sent(1).max_completion_tokens]).toEqual([undefined, 4096]);
});
