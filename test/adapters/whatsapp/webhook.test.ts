import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { readWebhook } from '../../../src/adapters/whatsapp/webhook.js';

const NUMBER = '100';
const [phone, bsuid] = ['12025550101', 'US.1'];

const change = (value, field = 'messages', number = NUMBER) => ({
  field,
  value: { metadata: { phone_number_id: number }, ...value },
});
const envelope = (...entries) => ({
  object: 'whatsapp_business_account',
  entry: entries.map((changes) => ({ changes })),
});
const parse = (json) => readWebhook(Buffer.from(JSON.stringify(json)), NUMBER);
const read = (value, field?) => parse(envelope([change(value, field)]));
const text = (id, rest = {}) => ({
  id,
  from: phone,
  timestamp: '1700000000',
  type: 'text',
  text: { body: 'taxi 18' },
  ...rest,
});
const readOne = (rest) => read({ messages: [text('m', rest)] })[0];
const keysOf = (items) => items.flatMap((item) => item.key ?? []);

describe('a batch', () => {
  test('gives every item of every entry and change, in order', () => {
    const statuses = ['sent', 'read'].map((status) => ({ id: 's', status }));
    const first = [change({ messages: [text('a'), text('b')], statuses }), change({ messages: [text('c')] })];
    const items = parse(envelope(first, [change({ messages: [text('d')] })]));
    expect(keysOf(items)).toEqual(['a', 'b', 'sent:s', 'read:s', 'c', 'd']);
  });

  test.each([[null], [7], ['text'], [[]], [{}], [text(undefined)], [text('x'.repeat(513))], [text('x', { from: {} })]])(
    'loses only its odd item (%#)',
    (odd) => {
      const value = {
        contacts: [odd, odd],
        messages: [text('a'), odd, text('b')],
        statuses: [odd, { id: 's', status: 'sent' }],
      };
      const body = envelope([odd, change(value)]);
      expect(keysOf(parse({ ...body, entry: [odd, ...body.entry] }))).toEqual(['a', 'b', 'sent:s']);
    },
  );

  test('matches contacts by id, not by position', () => {
    const contacts = [
      { user_id: 'US.2', profile: { name: 'Second' } },
      { wa_id: phone, user_id: bsuid, profile: { name: 'First' } },
    ];
    const items = read({ contacts, messages: [text('a'), text('b', { from: undefined, from_user_id: 'US.2' })] });
    expect(items.map(({ message }) => [message.profileName, message.from])).toEqual([
      ['First', { phone, bsuid }],
      ['Second', { bsuid: 'US.2' }],
    ]);
  });

  test("never lends a sender someone else's id", () => {
    const [item] = read({ contacts: [{ wa_id: '12025550199', user_id: 'US.9' }], messages: [text('a')] });
    expect(item.message.from).toEqual({ phone });
  });

  test("keeps this number's messages and drops another's", () => {
    const changes = [change({ messages: [text('a')] }, 'messages', '200'), change({ messages: [text('b')] })];
    expect(keysOf(parse(envelope(changes)))).toEqual(['b']);
  });
});

describe('a message', () => {
  test.each([
    [{ type: 'request_welcome' }, { type: 'welcome' }],
    [
      { type: 'unsupported', unsupported: { type: 'edit' } },
      { type: 'unreadable', kind: 'edit' },
    ],
    [
      { type: 'interactive', interactive: { type: 'call_permission_reply' } },
      { type: 'unreadable', kind: 'interactive' },
    ],
    [{ type: 'hologram' }, { type: 'unreadable', kind: 'hologram' }],
    [{ type: '__proto__' }, { type: 'unreadable', kind: '__proto__' }],
    [
      { type: 'audio', audio: {} },
      { type: 'unreadable', kind: 'audio' },
    ],
    [{ text: { body: '\0' } }, { type: 'unreadable', kind: 'text' }],
    [{ text: { body: 'a\0b\ud83d 😀\ude00' } }, { type: 'text', text: 'ab 😀' }],
    [
      { type: 'edit', edit: { original_message_id: 'o', message: { type: 'text', text: { body: 'taxi 19' } } } },
      { type: 'edit', originalId: 'o', text: 'taxi 19' },
    ],
  ])('%j reads as %j', (fields, content) => {
    expect(readOne(fields).message.content).toEqual(content);
  });

  test('in a group is met with silence', () => {
    expect(readOne({ group_id: 'g' })).toMatchObject({ kind: 'ignored', level: 'debug' });
  });

  test.each([undefined, 'soon', '0', '-5', '1700000000000', '1e400'])(
    'with the timestamp %s is dated now',
    (timestamp) => {
      const before = Date.now();
      const { sentAt } = readOne({ timestamp }).message;
      expect(sentAt).toBeGreaterThanOrEqual(before);
      expect(sentAt).toBeLessThanOrEqual(Date.now());
    },
  );
});

describe('a notice', () => {
  test('of a new id is followed without any phone', () => {
    const system = { type: 'user_changed_user_id', previous_user_id: bsuid, user_id: 'US.2' };
    expect(readOne({ from: undefined, type: 'system', system }).change).toEqual({
      previous: { bsuid },
      current: { bsuid: 'US.2' },
    });
  });

  test('that repeats the same address changes nobody', () => {
    const system = { type: 'customer_identity_changed', wa_id: phone };
    expect(readOne({ from_user_id: bsuid, type: 'system', system }).kind).toBe('ignored');
  });

  test('warns of bad news only', () => {
    const levelOf = (event) => read({ event }, 'message_template_status_update')[0].level;
    expect(['APPROVED', 'PAUSED'].map(levelOf)).toEqual(['debug', 'warn']);
  });

  test('warns when Meta bills Kontor as a general assistant', () => {
    const items = read({ statuses: [{ id: 's', status: 'sent', pricing: { category: 'general_purpose_ai' } }] });
    expect(items).toMatchObject([{ kind: 'status' }, { level: 'warn' }]);
  });
});

describe('junk', () => {
  const options = { seed: 1, numRuns: 1500 };
  const awkward = fc.string({ unit: fc.constantFrom('a', '1', '\0', '\ud83d', '\ude00', '😀', '\n'), maxLength: 6 });
  const junk = fc.oneof(awkward, awkward, fc.jsonValue({ maxDepth: 1 }));
  const media = { id: 'f', mime_type: 'image/png', sha256: 'h', caption: 'c', filename: 'n' };
  const sound = envelope([
    change({
      contacts: [{ wa_id: phone, user_id: bsuid, profile: { name: 'n' } }],
      messages: [
        text('a', { context: { id: 'q' } }),
        text('b', { type: 'document', document: media }),
        text('c', { type: 'interactive', interactive: { list_reply: { id: 'i', title: 't' } } }),
        text('d', { type: 'edit', edit: { original_message_id: 'a', message: { text: { body: 'b' } } } }),
        text('e', { type: 'system', system: { wa_id: '12025550102', user_id: 'US.2' } }),
      ],
      statuses: [{ id: 's', status: 'failed', biz_opaque_callback_data: 'r', errors: [{ code: 1 }] }],
      errors: [{ code: 2 }],
    }),
    change({ user_id_update: [{ user_id: { previous: bsuid, current: 'US.2' } }] }, 'user_id_update'),
    change({ event: 'PAUSED', message_template_name: 't' }, 'message_template_status_update'),
  ]);

  const pathsIn = (value) =>
    typeof value === 'object'
      ? Object.keys(value).flatMap((key) => [[key], ...pathsIn(value[key]).map((path) => [key, ...path])])
      : [];

  function damage(changes) {
    const body = structuredClone(sound);
    // Deepest first, so that each path still leads somewhere.
    for (const [path, value] of changes.toSorted(([a], [b]) => b.length - a.length)) {
      path.slice(0, -1).reduce((parent, key) => parent[key], body)[path.at(-1)] = value;
    }
    return body;
  }

  function expectStorable(items) {
    expect(items.length).toBeGreaterThan(0);
    // JSON.stringify escapes a surrogate only when it is unpaired. Postgres refuses that escape, and NUL's.
    expect(JSON.stringify(items).replaceAll('\\\\', '')).not.toMatch(/\\u(0000|d[89a-f])/);
  }

  test.each(['', 'null', '[]', '{', '{"entry":{}}', '{"object":"page"}', '['.repeat(100_000)])(
    'gives one warning (%#)',
    (body) => {
      expect(readWebhook(Buffer.from(body), NUMBER)).toMatchObject([{ kind: 'ignored', level: 'warn' }]);
    },
  );

  test('of any bytes never throws', () => {
    fc.assert(
      fc.property(fc.uint8Array(), (bytes) => expectStorable(readWebhook(Buffer.from(bytes), NUMBER))),
      options,
    );
  });

  test('in any fields never throws, and leaves nothing that jsonb refuses', () => {
    const changes = fc.array(fc.tuple(fc.constantFrom(...pathsIn(sound)), junk), { minLength: 1, maxLength: 5 });
    fc.assert(
      fc.property(changes, (some) => expectStorable(parse(damage(some)))),
      options,
    );
  });
});
