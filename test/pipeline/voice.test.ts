import { expect, it } from 'vitest';
import { leaks, OGG } from '../app/outside.js';
import { useKontor } from '../support/kontor.js';
import { call } from '../support/model.js';

const kontor = useKontor();

async function speak(audio = OGG) {
  const person = await kontor.person();
  await person.speak(audio);
  const reply = await person.next(kontor.patienceMs);
  await kontor.idle();
  return { person, reply };
}

it('downloads in two steps, transcribes, and shows what was heard above the card', async () => {
  const before = kontor.meta.requests.length;
  kontor.model.hear('Got 900 for the marzipan workshop.');
  kontor.script('bookkeeper', ['revenue'], call('add_revenue', { description: 'workshop', gross_amount: '900' }));
  const { person, reply } = await speak();

  expect(reply.text).toMatch(/^🎤 “Got 900 for the marzipan workshop\.”.*\$900\.00/s);
  expect(person.received).toHaveLength(1);
  expect(await kontor.rows('revenue', person)).toMatchObject([{ gross_amount: '900.00' }]);
  expect(kontor.model.transcriptions).toEqual([{ model: 'whisper-1', fileName: 'voice.ogg', audio: OGG }]);
  expect(kontor.model.requests[0].messages.at(-1).text).toBe('Got 900 for the marzipan workshop.');
  const kinds = kontor.meta.requests.slice(before).map(({ kind }) => kind);
  expect(kinds.filter((kind) => kind === 'media' || kind === 'download')).toEqual(['media', 'download']);
  expect(leaks(kontor, 'marzipan')).toEqual([]);
});

it.each(['', ' \n', '...'])('says so when it hears only %j', async (transcript) => {
  kontor.model.hear(transcript);
  expect((await speak()).reply.text).toContain('I heard no words');
  expect(kontor.model.requests).toEqual([]);
});

it('turns an oversized file down without fetching it', async () => {
  const before = kontor.meta.requests.length;
  expect((await speak(Buffer.concat([OGG], 26 * 1024 * 1024))).reply.text).toContain('the limit is 25 MB');
  expect(kontor.meta.requests.slice(before).map(({ kind }) => kind)).not.toContain('download');
});

it('does not pay to transcribe what is not audio', async () => {
  expect((await speak(Buffer.from('<html>'))).reply.text).toContain('cannot play that audio format');
  expect(kontor.model.transcriptions).toEqual([]);
});

it.each([
  ['media', { type: 'error', code: 100 }],
  ['media', { type: 'http', status: 500 }],
  ['download', { type: 'http', status: 404 }],
  ['download', { type: 'http', status: 200 }],
  ['download', { type: 'drop' }],
])('asks for it again when the step %s keeps meeting %j', async (step, fault) => {
  kontor.meta.inject(({ kind }) => (kind === step ? fault : undefined));
  expect((await speak()).reply.text).toContain('Please send it again');
  expect([kontor.model.transcriptions, leaks(kontor)]).toEqual([[], []]);
});

it('gets over one failed download', async () => {
  const faults = [{ type: 'http', status: 502 }];
  kontor.meta.inject(({ kind }) => (kind === 'download' ? faults.pop() : undefined));
  kontor.model.hear('Good morning');
  kontor.model.script({ text: 'Hello!' });
  expect((await speak()).reply.text).toMatch(/^🎤 “Good morning”\n\nHello!/);
});

it('logs neither the key nor the words when an error quotes them', async () => {
  kontor.model.hear('Paid for nougat');
  kontor.model.respond(() => ({
    status: 400,
    error: { code: null, message: 'Bad "Paid for nougat" for sk-test-key' },
  }));
  expect((await speak()).reply.text).toContain('Something went wrong');
  expect(kontor.logs.join()).toContain('A turn failed');
  expect(leaks(kontor, 'nougat')).toEqual([]);
});
