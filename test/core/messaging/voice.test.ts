import { describe, expect, it, vi } from 'vitest';
import { createSpeaker } from '../../../src/adapters/openai/speaker.js';
import { connectSpeaker } from '../../../src/app/connect.js';
import { createLog } from '../../../src/app/log.js';
import { readSettings } from '../../../src/app/settings.js';
import { isFaithful } from '../../../src/core/messaging/voice/faithful.js';
import { scriptFor } from '../../../src/core/messaging/voice/script.js';
import { isDeliverable } from '../../../src/dev/simulator/media.js';
import { OGG } from '../../app/outside.js';
import { useKontor } from '../../support/kontor.js';
import { call } from '../../support/model.js';
import { opus } from '../../support/model-speech.js';

const k = useKontor({ SPEECH_MODEL: 'gpt-audio-1.5' });

async function listener(columns = {}) {
  const person = await k.person('member', columns);
  await person.ask('/voice on');
  return person;
}

/** Resolves to the text reply. */
async function dictate(person, words = 'paid 18.40 for a cab', gross_amount = '18.40') {
  k.model.hear(words);
  k.model.script(call('add_expense', { description: 'cab', gross_amount }));
  await person.speak(OGG);
  return person.next();
}

const notesOf = (person) => person.received.filter(({ file }) => file?.kind === 'voice');
const wentAsText = (person) =>
  vi.waitUntil(
    () => k.logs.some((line) => line.includes('text alone') && line.includes(`"user":${person.id},`)),
    20_000,
  );

it('answers a voice note with text and then a voice note, and counts the cost', async () => {
  const person = await listener();
  const card = await dictate(person);
  expect(card.text).toContain('✅');
  const note = await person.next();
  expect(note.file).toMatchObject({ kind: 'voice', mimeType: 'audio/ogg', bytes: opus() });
  expect(k.model.speeches).toMatchObject([
    { api: 'chat', script: expect.stringMatching(/^Saved: Expense\.\n.*18\.40/s) },
  ]);
  const { cost } = await k.db.spending.findFirstOrThrow({ where: { userId: person.id } });
  expect(Number(cost)).toBeGreaterThan(0.03225);
  expect(Number(cost)).toBeLessThan(0.034);
});

it('speaks only to voice notes, and only while the person wants it', async () => {
  const person = await k.person('member');
  await dictate(person);
  k.script('clerk', [], call('set_voice_replies', { on: true }));
  expect((await person.ask('talk back to me')).text).toContain('Voice replies are on');
  await person.ask('/expense 5 tea');
  await dictate(person, 'cab 7', '7');
  await person.next();
  expect((await person.ask('/stimme aus')).text).toContain('Voice replies are off');
  await dictate(person, 'cab 9', '9');
  expect(await k.db.turn.count({ where: { unspoken: { not: null } } })).toBe(0);
  expect(k.model.speeches).toMatchObject([{ script: expect.stringContaining('7.00') }]);
});

it('keeps no text waiting for a slow voice', async () => {
  const person = await listener();
  let release = () => {};
  k.model.voice(new Promise((resolve) => (release = resolve)));
  await dictate(person);
  await vi.waitUntil(() => k.model.speeches.length > 0, 20_000);
  expect((await person.ask('/expense 5 tea')).text).toContain('✅');
  release({});
  expect((await person.next()).file.kind).toBe('voice');
});

const isAudio = ({ body }) => body?.type === 'audio';

it.each([
  ['says another figure', () => k.model.voice({ transcript: 'Saved: Expense. cab, $80.40' })],
  ['is cut short', () => k.model.voice({ finishReason: 'length' })],
  ['is no audio', () => k.model.voice({ audio: Buffer.from('<html>') })],
  ['is refused', () => k.model.voice({ status: 400, error: { code: 'invalid_value' } })],
  ['fails at Meta', () => k.meta.inject((sent) => (isAudio(sent) ? { type: 'http', status: 503 } : undefined))],
  [
    'fails there later',
    () => k.meta.inject((sent) => (isAudio(sent) ? { type: 'fail_later', code: 131000 } : undefined)),
  ],
])('leaves it at the text when the voice %s', async (_, arrange) => {
  const person = await listener();
  arrange();
  expect((await dictate(person)).text).toContain('18.40');
  await wentAsText(person);
  expect((await person.ask('/expense 5 tea')).text).toContain('✅');
  expect(notesOf(person)).toEqual([]);
  expect(await k.db.outboxItem.count({ where: { state: 'failed' } })).toBe(0);
});

it('does not speak past the budget', async () => {
  const person = await listener({ dailyBudget: '0.02' });
  await dictate(person);
  await person.next();
  await k.db.user.update({ where: { id: person.id }, data: { dailyBudget: '0.03' } });
  await k.db.turn.updateMany({ where: { userId: person.id }, data: { unspoken: 'Saved.' } });
  await wentAsText(person);
  expect(k.model.speeches).toHaveLength(1);
});

it('does not send again what a crash left in doubt', async () => {
  const person = await listener();
  await dictate(person);
  const { id: messageId } = await person.next();
  await k.idle();
  const { message } = await k.db.outboxItem.findFirstOrThrow({ where: { messageId } });
  const now = new Date();
  const data = { userId: person.id, message, state: 'sending', attempts: 1, triedAt: now, dueAt: now };
  const { id } = await k.db.outboxItem.create({ data });
  expect((await person.ask('/expense 5 tea')).text).toContain('✅');
  expect((await k.db.outboxItem.findUniqueOrThrow({ where: { id } })).state).toBe('cancelled');
  expect(notesOf(person)).toHaveLength(1);
});

it('books a Hindi voice note without a tap, and asks about an amount that it did not say', async () => {
  const person = await k.person('member', { locale: 'hi-IN' });
  expect((await dictate(person, 'auto dhai sau', '250')).text).toContain('✅');
  expect((await dictate(person, 'टैक्सी के डेढ़ हज़ार दिए।', '1500')).text).toContain('✅');
  expect((await dictate(person, 'paune teen sau', '300')).text).toContain('❓');
  expect((await k.rows('expense', person)).map((row) => row.gross_amount).sort()).toEqual(['1500.00', '250.00']);
});

describe('a server with /audio/speech', () => {
  const log = createLog('silent');

  it('gives the audio as it is, priced by the character', async () => {
    const speaker = createSpeaker({ baseUrl: k.model.url, model: 'tts-1', voice: 'alloy', timeoutMs: 20_000, log });
    const { audio, transcript, usage } = await speaker.speak('Ten chars.');
    expect([await audio(), transcript, usage.cost]).toEqual([opus(), undefined, 0.00015]);
  });

  it("gets no other provider's key", async () => {
    const chat = { OPENAI_BASE_URL: 'http://localhost:1/v1', OPENAI_API_KEY: 'sk-chat' };
    const env = { ...chat, SPEECH_MODEL: 'piper', SPEECH_BASE_URL: k.model.url };
    await connectSpeaker(readSettings(env), log).speak('Hello.');
    await connectSpeaker(readSettings({ ...env, SPEECH_API_KEY: 'own' }), log).speak('Hello.');
    expect(k.model.speeches.map(({ authorization }) => authorization)).toEqual(['Bearer none', 'Bearer own']);
  });
});

it("has Meta's stand-in deliver only mono Ogg Opus as a voice note", () => {
  const delivers = (bytes) => isDeliverable({ name: 'a.ogg', mimeType: 'audio/ogg', bytes }, 'voice');
  expect([opus(1), opus(2), OGG].map(delivers)).toEqual([true, false, false]);
});

describe('the script', () => {
  it('has no echo, markup, emoji, id or link', () => {
    const text =
      '🎤 “make it 54”\n\n✅ *Changed: Expense #12*\n• Amount: $40.00 → $45.00 · _Travel_\nhttps://a.example/1\n🔎 Read';
    expect(scriptFor([{ text }], 'en-US')).toBe('Changed: Expense.\nAmount: $40.00, now $45.00, Travel.');
    expect(scriptFor([{ text: '👍' }], 'en-US')).toBeUndefined();
  });

  it('is cut after a whole sentence, and still says that a question waits', () => {
    const question = { text: '❓ Save this?', choices: [{ id: 'approve:1', title: 'Yes' }] };
    const lines = scriptFor([{ text: 'Acme owes $1,234.50. '.repeat(100) }, question], 'en-US').split('\n');
    expect([...new Set(lines)]).toEqual([
      'Acme owes $1,234.50.',
      'The rest is in the message.',
      'Please answer with a button in the message.',
    ]);
    expect(lines.length).toBeLessThan(40);
  });
});

it.each([
  ['On Mar 5, Acme still owed $18.40 of $1,200.00, and the balance was -$7.00.', true],
  ['On March 5th, Acme still owed eighteen dollars and forty cents of $1200 and the balance was minus 7 dollars', true],
  ['On Mar 5, Acme still owed $1,200.00 of $18.40, and the balance was -$7.00.', false],
  ['On Mar 6, Acme still owed $18.40 of $1,200.00, and the balance was -$7.00.', false],
  ['On Mar 5, Acme still owed $18.40 of $1,200.00, and the balance was $7.00.', false],
  ['On Mar 5, Acme still owed €18.40 of $1,200.00, and the balance was -$7.00.', false],
  ['On Mar 5, Acme still owed $18.40 of $1,200.00, and the balance was -$7.00. I have sent a reminder.', false],
  ['Sure! 5, 18.40, 1200, -7.', false],
])('holds "%s" to its script: %s', (transcript, expected) => {
  const script = 'On Mar 5, Acme still owed $18.40 of $1,200.00, and the balance was -$7.00.';
  expect(isFaithful(transcript, script, 'en-US')).toBe(expected);
});
