import fc from 'fast-check';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { createGraph } from '../../../../src/adapters/whatsapp/graph.js';
import { compose, composeTemplate } from '../../../../src/core/messaging/format/compose.js';
import { type MetaSimulator, startMetaSimulator } from '../../../../src/dev/simulator/graph.js';
import { SHARED, whatsAppSendValidator } from '../../../support/specs.js';

const choices = (count, rest = {}) =>
  Array.from({ length: count }, (_, n) => ({ id: `c${n}`, title: `Choice ${n}`, ...rest }));
const reply = (text, offered?) => compose({ text, choices: offered, listLabel: 'Choose' });

test('a reply is one message where it can be, and none when empty', () => {
  expect(reply('x'.repeat(4096))).toHaveLength(1);
  expect(reply('x'.repeat(4097))).toHaveLength(2);
  expect(reply(' \0')).toEqual([]);
});

test('three choices are buttons; more, or any with a description, are a list of ten at most', () => {
  expect(reply('Pick', choices(3))).toEqual([{ type: 'buttons', text: 'Pick', choices: choices(3) }]);
  expect(reply('Pick', choices(12))).toEqual([{ type: 'list', text: 'Pick', label: 'Choose', choices: choices(10) }]);
  expect(reply('Pick', choices(1, { description: 'More' }))[0].type).toBe('list');
});

test('choices go on the end of a long text', () => {
  const report = 'Taxi 18.40\n'.repeat(90).trim();
  expect(reply(`${report}\n\n${report}\n\nShall I send this to your accountant now?`, choices(1))).toMatchObject([
    { type: 'text', text: `${report}\n\n${report}` },
    { type: 'buttons', text: 'Shall I send this to your accountant now?' },
  ]);
});

test('titles that shorten to the same words are told apart', () => {
  const [message] = reply('Pick', choices(2, { title: 'Undo the expense for the taxi' }));
  expect(message.choices.map(({ title }) => title)).toEqual(['Undo the expense fo…', 'Undo the expens… (2)']);
});

test('an id that Meta would refuse throws', () => {
  expect(() => reply('Pick', [{ id: 'x'.repeat(257), title: 'Undo' }])).toThrow('1 to 256');
  expect(() => reply('Pick', [{ id: 'x'.repeat(201), title: 'Undo', description: 'It' }])).toThrow('1 to 200');
});

test("a template's short parameters stay whole beside a long one", () => {
  const { parameters } = composeTemplate('note', 'en', { who: 'Acme\n\tLtd', what: 'word '.repeat(500), when: '' });
  expect(parameters).toEqual({ who: 'Acme Ltd', what: expect.stringMatching(/^word .{680,690}…$/), when: '…' });
});

describe('whatever is composed', () => {
  const templates = [
    { name: 'plain', language: 'en', body: 'You have a message.' },
    { name: 'ordered', language: 'en', body: 'Hello {{1}}, about {{2}}.' },
    { name: 'named', language: 'en', body: 'Hello {{who}}, about {{what}}.' },
  ];
  const unit = fc.constantFrom(
    'word',
    ' ',
    '      ',
    '\n',
    '\t',
    '\u00a0',
    '1,234.56',
    '😀',
    '\0',
    '\ud83d',
    'x'.repeat(90),
  );
  const words = fc.string({ unit, maxLength: 12 });
  const long = fc.tuple(words, fc.nat(60)).map(([some, times]) => some.repeat(times));
  const choice = fc.record(
    { id: fc.nat(20).map(String), title: words, description: words },
    { requiredKeys: ['id', 'title'] },
  );
  const composed = fc.oneof(
    {
      weight: 4,
      arbitrary: fc.record({ text: long, choices: fc.array(choice, { maxLength: 2 }), listLabel: words }).map(compose),
    },
    {
      weight: 2,
      arbitrary: fc
        .record({ text: long, choices: fc.array(choice, { maxLength: 20, size: 'max' }), listLabel: words })
        .map(compose),
    },
    fc.tuple(long, long).map((both) => [composeTemplate('ordered', 'en', both)]),
    fc.record({ who: long, what: long }).map((both) => [composeTemplate('named', 'en', both)]),
  );
  const messages = [composeTemplate('plain', 'en', []), ...fc.sample(composed, { seed: 1, numRuns: 120 }).flat()];
  const outcomes = [];
  let meta: MetaSimulator;

  beforeAll(async () => {
    meta = await startMetaSimulator({ statuses: false, templates });
    const graph = createGraph({ ...meta.credentials, url: meta.credentials.graphUrl });
    for (const message of messages)
      outcomes.push(await graph.send({ phone: '12025550101' }, message, 'r').catch(() => message));
  });
  afterAll(() => meta.close());

  test("is within Meta's limits", () => {
    expect(new Set(messages.map(({ type }) => type))).toEqual(new Set(['text', 'buttons', 'list', 'template']));
    expect(outcomes.filter((outcome) => typeof outcome !== 'string')).toEqual([]);
  });

  test('can be stored as jsonb', () => {
    expect(JSON.stringify(messages)).not.toMatch(/\\u(0000|d[89a-f])/);
  });

  test.skipIf(!SHARED)("is valid by Meta's OpenAPI spec, which does refuse wrong sends", () => {
    const validate = whatsAppSendValidator();
    const bodies = meta.requests.map(({ body }) => body);
    expect(bodies).toHaveLength(messages.length);
    expect(bodies.flatMap(validate)).toEqual([]);

    const spoilt = [
      ['"preview_url"', '"preview"'],
      ['"type":"text","text":{', '"extra":1,"type":"text","text":{'],
      ['"title":"', `"title":"${'x'.repeat(25)}`],
      ['"policy":"deterministic",', ''],
      ['"parameters":[{"type":"text"', '"parameters":[{"type":"words"'],
    ];
    for (const [right, wrong] of spoilt) {
      const json = bodies.map((body) => JSON.stringify(body)).find((body) => body.includes(right));
      expect(validate(JSON.parse(json.replace(right, wrong))), wrong).not.toEqual([]);
    }
  });
});

test('takes markup out of titles, and leaves marks that are none', () => {
  const titles = ['*Acme* _Ltd_', '**~`Big`~**', '2*3*4 a_b_c', `*${'a'.repeat(21)}*bcd`];
  const [{ choices }] = compose({
    text: 'Pick',
    listLabel: 'Choose',
    choices: titles.map((title) => ({ id: title, title })),
  });
  expect(choices.map(({ title }) => title)).toEqual(['Acme Ltd', 'Big', '2*3*4 a_b_c', `${'a'.repeat(21)}…`]);
});
