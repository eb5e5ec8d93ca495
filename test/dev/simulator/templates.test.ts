// What the stand-in refuses in a template with a document: its sample's upload, its submission and its sending.
import { afterAll, beforeAll, expect, test } from 'vitest';
import { Management } from '../../../src/adapters/whatsapp/account.js';
import { createGraph } from '../../../src/adapters/whatsapp/graph.js';
import { BUSINESS } from '../../../src/dev/simulator/courier.js';
import { type MetaSimulator, startMetaSimulator } from '../../../src/dev/simulator/graph.js';

const PDF = { name: 'a.pdf', mimeType: 'application/pdf', bytes: Buffer.from('%PDF-1.7') };
const BILL = {
  name: 'bill',
  language: 'en_US',
  body: 'Your invoice {{1}} is here',
  hasDocument: true,
  buttons: ['Pay'],
};
let meta: MetaSimulator;
let management: Management;
let graph: ReturnType<typeof createGraph>;

beforeAll(async () => {
  meta = await startMetaSimulator({ statuses: false, templates: [BILL] });
  management = new Management(meta.credentials.graphUrl, meta.credentials.token);
  graph = createGraph({ ...meta.credentials, url: meta.credentials.graphUrl });
});
afterAll(() => meta.close());

const codeOf = (call) => call.then(() => 'accepted').catch(({ code }) => code);

async function post(path, headers = {}, body = undefined) {
  const init = { method: 'POST', body, headers: { Authorization: `Bearer ${meta.credentials.token}`, ...headers } };
  return (await fetch(`${meta.credentials.graphUrl}/${path}`, init)).json();
}

test('an upload needs the app, a known type, its whole session id, an offset and the stated length', async () => {
  expect(await codeOf(management.uploadSample(BUSINESS.accountId, PDF))).toBe(100);
  expect(await codeOf(management.uploadSample(BUSINESS.appId, { ...PDF, mimeType: 'text/csv' }))).toBe(100);
  const { id } = await post(`${BUSINESS.appId}/uploads?file_name=a.pdf&file_length=8&file_type=application/pdf`);
  const offset = { file_offset: '0' };
  for (const wrong of [
    [encodeURIComponent(id), offset, PDF.bytes],
    [id, {}, PDF.bytes],
    [id, offset, '%PDF'],
  ])
    expect(await post(...wrong)).toMatchObject({ error: { code: 100 } });
  expect(await post(id, offset, PDF.bytes)).toEqual({ h: expect.any(String) });
});

test.each([
  ['nothing wrong', 'accepted', async () => ({})],
  ['a media id for a handle', 131009, async () => ({ sample: await graph.upload(PDF) })],
  [
    'a sample that is no PDF',
    131009,
    async () => ({ sample: await management.uploadSample(BUSINESS.appId, { ...PDF, bytes: Buffer.from('x') }) }),
  ],
  ['a variable at the end', 100, async () => ({ text: 'Here is your invoice {{1}}.' })],
  ['a gap in its variables', 100, async () => ({ text: 'Your invoice {{2}} is here' })],
  ['little but variables', 100, async () => ({ text: 'Hi {{1}} {{2}} bye', examples: ['a', 'b'] })],
  ['no example', 100, async () => ({ examples: undefined })],
  ['a long button', 100, async () => ({ quickReplies: ['x'.repeat(26)] })],
  ['an emoji on a button', 100, async () => ({ quickReplies: ['Pay 👍'] })],
])('a template with %s: %s', async (name, code, change) => {
  const sample = await management.uploadSample(BUSINESS.appId, PDF);
  const draft = { text: BILL.body, examples: ['41'], quickReplies: ['Yes', 'No'], sample, ...(await change()) };
  expect(
    await codeOf(management.submitTemplate(BUSINESS.accountId, name.toLowerCase().replaceAll(' ', '_'), 'de', draft)),
  ).toBe(code);
});

test.each([
  ['nothing wrong', 'accepted', {}],
  ['no document', 132012, { document: undefined }],
  ['a document that was not uploaded', 100, { document: { ...PDF, mediaId: '4::handle' } }],
  ['a button too many', 132018, { buttonId: ['a', 'b'] }],
])('a send with %s: %s', async (_, code, change) => {
  const document = { ...PDF, mediaId: await graph.upload(PDF) };
  const message = { type: 'template', name: 'bill', language: 'en_US', parameters: ['41'], buttonId: ['a'], document };
  expect(await codeOf(graph.send({ phone: '13035550100' }, { ...message, ...change }, 'r'))).toBe(code);
});
