// Servers that call a simple tool, and fail at something else that a real turn needs.
import { expect, it } from 'vitest';
import { readSettings } from '../../../src/app/settings.js';
import { examineOutside } from '../../../src/ops/doctor/doctor.js';
import { useKontor } from '../../support/kontor.js';
import { obey, setUpMeta } from '../setup/support.js';

const k = useKontor();
const REFUSAL = { status: 400, error: { code: null } };

async function doctor(refuses = () => false, env = {}) {
  setUpMeta(k);
  k.model.respond((request) => (refuses(request) ? REFUSAL : obey(request)));
  const findings = {};
  const report = (name, finding) => Object.assign(findings, { [name]: finding });
  await examineOutside({ settings: readSettings({ ...k.env, ...env }), report }, k.kontor.books);
  return findings;
}

it.each([
  ['responses', undefined],
  ['chat', 'gateway'],
])('sends every tool set on the %s API, and no server refuses one', async (OPENAI_API, server) => {
  k.model.imitates = server;
  expect(await doctor(undefined, { OPENAI_API })).toMatchObject({ Tools: { level: 'ok' }, Voice: { level: 'ok' } });
  const names = [
    'transfer_to_analyst',
    'add_expense',
    'add_task',
    'query',
    'create_table',
    'receipt',
    'lines',
    'verdict',
  ];
  expect(k.model.requests.flatMap(({ tools }) => tools)).toEqual(expect.arrayContaining(names));
  expect([k.model.refusals, k.model.transcriptions.map(({ fileName }) => fileName)]).toEqual([[], ['voice.wav']]);
});

it('names the tool set that a server refuses', async () => {
  const { Tools } = await doctor(({ tools }) => tools.includes('receipt'));
  expect(Tools).toMatchObject({ level: 'failure', text: expect.stringContaining('receipt') });
});

it("finds a server that takes no tool's result", async () => {
  const { Model } = await doctor(({ messages }) => messages.some(({ role }) => role === 'tool'));
  expect(Model.level).toBe('failure');
});

it.each([404, 405, 501])(
  'warns of a server that answers a recording with %i, and the sender hears so',
  async (status) => {
    k.model.hear(...Array(4).fill({ status, raw: 'No such thing here' }));
    expect((await doctor()).Voice).toMatchObject({ level: 'warning', fix: expect.stringContaining('TRANSCRIPTION_') });
    const ada = await k.person();
    await ada.speak(Buffer.from('OggS voice'));
    expect((await ada.next()).text).toContain('not set up to listen');
  },
);
