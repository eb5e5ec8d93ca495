import { buffer } from 'node:stream/consumers';
import { afterAll, beforeEach, describe, expect, test } from 'vitest';
import { createGraph } from '../../../src/adapters/whatsapp/graph.js';
import { hasValidSignature } from '../../../src/adapters/whatsapp/signature.js';
import { readWebhook } from '../../../src/adapters/whatsapp/webhook.js';
import { startMetaSimulator } from '../../../src/dev/simulator/graph.js';
import { serve } from './stage.js';

const meta = await startMetaSimulator({
  templates: [
    { name: 'note', language: 'en', body: 'About {{1}}.' },
    { name: 'named', language: 'en', body: 'About {{what}}.' },
  ],
});
const { graphUrl, token, phoneNumberId, appSecret } = meta.credentials;
const posts = [];
/** The statuses to answer the next posts with, before 200. */
const answers = [];
const webhook = await serve(async (request, response) => {
  posts.push({ body: await buffer(request), signature: request.headers['x-hub-signature-256'] });
  response.writeHead(answers.shift() ?? 200).end();
});
meta.connect(webhook.origin);

beforeEach(() => meta.inject());
afterAll(() => Promise.all([meta.close(), webhook.close()]));

async function send(fields, bearer = token) {
  const response = await fetch(`${graphUrl}/${phoneNumberId}/messages`, {
    method: 'POST',
    headers: { Authorization: `Bearer ${bearer}`, 'Content-Type': 'application/json' },
    body: JSON.stringify({ messaging_product: 'whatsapp', to: '12025550101', ...fields }),
  });
  return { status: response.status, ...(await response.json()) };
}

const x = (length) => 'x'.repeat(length);
const text = (body) => ({ type: 'text', text: { body } });
const many = (count) => Array.from({ length: count }, (_, n) => ({ id: `c${n}`, title: `Choice ${n}` }));
const interactive = (type, action, rest) => ({
  type: 'interactive',
  interactive: { type, body: { text: 'Pick' }, action, ...rest },
});
const buttons = (replies, rest?) =>
  interactive('button', { buttons: replies.map((reply) => ({ type: 'reply', reply })) }, rest);
const list = (rows, button = 'Open', rest?) => interactive('list', { button, sections: [{ rows }] }, rest);
const template = (name, texts, code = 'en') => ({
  type: 'template',
  template: {
    name,
    language: { code },
    components: [{ type: 'body', parameters: texts.map((one) => ({ type: 'text', text: one })) }],
  },
});

describe('a webhook', () => {
  const postsOf = (id) => posts.filter(({ body }) => readWebhook(body, phoneNumberId)[0].key === id);

  test('is escaped as Meta escapes it, and signed in that form', async () => {
    const [{ body, signature }] = postsOf(await meta.phone({ bsuid: 'US.7' }).say('café 1/2 😀'));
    expect(body.toString()).toContain('caf\\u00e9 1\\/2 \\ud83d\\ude00');
    expect(hasValidSignature(body, signature, appSecret)).toBe(true);
    expect(readWebhook(body, phoneNumberId)[0].message.from).toEqual({ bsuid: 'US.7' });
  });

  test('comes again until it is answered with 200, and once more on request', async () => {
    answers.push(500, 202);
    const id = await meta.phone({ phone: '12025550102' }).say('hello');
    await meta.redeliver(id);
    expect(postsOf(id)).toHaveLength(4);
  });
});

describe('a send', () => {
  test.each([
    ['a text', 4096, 100, (n) => text(x(n))],
    ['callback data', 512, 100, (n) => ({ ...text('a'), biz_opaque_callback_data: x(n) })],
    ['buttons', 3, 131009, (n) => buttons(many(n))],
    ["a button's title", 20, 131009, (n) => buttons([{ id: 'a', title: x(n) }])],
    ["a button's id", 256, 131009, (n) => buttons([{ id: x(n), title: 'a' }])],
    ['the text above buttons', 1024, 131009, (n) => buttons(many(1), { body: { text: x(n) } })],
    ['a footer', 60, 131009, (n) => buttons(many(1), { footer: { text: x(n) } })],
    ['rows', 10, 131009, (n) => list(many(n))],
    ["a list's label", 20, 131009, (n) => list(many(1), x(n))],
    ['the text above a list', 4096, 131009, (n) => list(many(1), 'Open', { body: { text: x(n) } })],
    ["a row's title", 24, 131009, (n) => list([{ id: 'a', title: x(n) }])],
    ["a row's id", 200, 131009, (n) => list([{ id: x(n), title: 'a' }])],
    ["a row's description", 72, 131009, (n) => list([{ id: 'a', title: 'a', description: x(n) }])],
    ['a filled template', 1024, 132005, (n) => template('note', [x(n - 'About .'.length)])],
    ['spaces in a parameter', 4, 100, (n) => template('note', [`a${' '.repeat(n)}b`])],
  ])('may have %s up to %i', async (_, limit, code, make) => {
    expect((await send(make(limit))).status).toBe(200);
    expect(await send(make(limit + 1))).toMatchObject({ status: 400, error: { code } });
  });

  test.each([
    ['a blank text', 100, text(' ')],
    ['no product', 100, { ...text('a'), messaging_product: undefined }],
    ['markup in a title', 131009, buttons([{ id: 'a', title: '*Acme*' }])],
    ['no recipient', 100, { ...text('a'), to: undefined }],
    ['a BSUID in `to`', 131009, { ...text('a'), to: 'US.1' }],
    ['a phone in `recipient`', 131009, { ...text('a'), to: undefined, recipient: '12025550101' }],
    ['no buttons', 131009, buttons([])],
    ['two buttons with one title', 131009, buttons(many(2).map((one) => ({ ...one, title: 'a' })))],
    ['two rows with one id', 131009, list(many(2).map((one) => ({ ...one, id: 'a' })))],
    ['an unknown template', 132001, template('other', ['a'])],
    ['a template in another language', 132001, template('note', ['a'], 'en_US')],
    ['too few parameters', 132000, template('note', [])],
    ['a parameter without its name', 132012, template('named', ['a'])],
    ['an empty parameter', 131008, template('note', [''])],
    ['a line break in a parameter', 100, template('note', ['a\nb'])],
    ['a receipt for an unknown message', 100, { status: 'read', message_id: 'wamid.unknown' }],
  ])('with %s is refused with %i', async (_, code, fields) => {
    expect((await send(fields)).error.code).toBe(code);
  });

  test('needs the token', async () => {
    expect(await send(text('a'), 'wrong')).toMatchObject({ status: 401, error: { code: 190 } });
  });
});

describe('a file', () => {
  const graph = createGraph({ ...meta.credentials, url: graphUrl });
  const pdf = { name: 'Müller 2026.pdf', mimeType: 'application/pdf', bytes: Buffer.from('%PDF-1.7 \xff\r\n') };
  const png = { name: 'chart.png', mimeType: 'image/png', bytes: Buffer.from('89504e470d0a1a0a', 'hex') };
  const grown = (size) => ({ ...png, bytes: Buffer.concat([png.bytes], size) });
  const phone = '12025550106';
  const handset = meta.phone({ phone });
  const deliver = async (file, reference = 'file') =>
    graph.send({ phone }, { type: 'file', fileId: 1, ...file, mediaId: await graph.upload(file) }, reference);

  test('arrives with its name, type and bytes, as a picture or a document', async () => {
    await handset.say('hello');
    await deliver(pdf);
    await deliver(png);
    expect(handset.received.map(({ file }) => file)).toEqual([
      { ...pdf, kind: 'document' },
      { ...png, kind: 'image' },
    ]);
  });

  test.each([
    ['CSV', { name: 'a.csv', mimeType: 'text/csv', bytes: Buffer.from('a,b') }],
    ['ZIP', { name: 'a.zip', mimeType: 'application/zip', bytes: Buffer.from('PK') }],
    ['WebP', { name: 'a.webp', mimeType: 'image/webp', bytes: Buffer.from('RIFF') }],
    ['nothing', { ...pdf, bytes: Buffer.alloc(0) }],
    ['a picture over 5 MB', grown(5 * 1024 * 1024 + 1)],
  ])('of %s is refused', async (_, file) => {
    await expect(graph.upload(file)).rejects.toMatchObject({ code: 100, remedy: 'give_up' });
  });

  test.each([
    ['an extension', { ...pdf, name: 'invoice.xlsx' }],
    ['bytes', { ...pdf, bytes: png.bytes }],
  ])('with %s of another type is accepted, and fails later', async (reference, file) => {
    await deliver(file, reference);
    const failed = () => posts.map(({ body }) => readWebhook(body, phoneNumberId)[0].status);
    await expect.poll(failed).toContainEqual(expect.objectContaining({ reference, errorCode: 131053 }));
  });

  test('must have been uploaded, and a picture takes no file name', async () => {
    expect((await send({ type: 'document', document: { id: '1' } })).error.code).toBe(100);
    const id = await graph.upload(png);
    expect((await send({ type: 'image', image: { id, filename: 'a.png' } })).error.code).toBe(100);
  });

  test.each([
    [png, { kind: 'image', filename: undefined }],
    [pdf, { kind: 'document', filename: pdf.name }],
  ])('goes from a handset with its caption', async (file, expected) => {
    const id = await handset.attach(file, { caption: 'lunch' });
    const { content } = posts
      .map(({ body }) => readWebhook(body, phoneNumberId)[0])
      .find(({ key }) => key === id).message;
    expect(content).toMatchObject({ type: 'file', caption: 'lunch', ...expected });
    expect(await graph.download(content.media, 1000)).toEqual(file.bytes);
  });
});

describe('what becomes of a send', () => {
  const statusesOf = (reference) =>
    posts
      .flatMap(({ body }) => readWebhook(body, phoneNumberId))
      .filter(({ status }) => status?.reference === reference)
      .map(({ status }) => status.errorCode ?? status.status)
      .sort();
  const sendTo = (to, fields, reference) => send({ ...fields, to, biz_opaque_callback_data: reference });

  test('after 24 hours only a template arrives, and it does not open the window', async () => {
    const handset = meta.phone({ phone: '12025550103' });
    await handset.say('hello', { sentAt: Date.now() - 24 * 3600_000 });
    await sendTo('12025550103', template('note', ['May']), 'template');
    expect((await sendTo('12025550103', text('Too late'), 'late')).status).toBe(200);
    await expect.poll(() => statusesOf('late')).toEqual([131047]);
    await handset.say('hello again');
    await sendTo('12025550103', text('In time'), 'open');
    expect(handset.received.map((one) => one.text)).toEqual(['About May.', 'In time']);
    await expect.poll(() => statusesOf('open')).toEqual(['delivered', 'read', 'sent']);
  });

  test('a fault can lose the answer to a delivered message, or fail an accepted one', async () => {
    const handset = meta.phone({ phone: '12025550104' });
    await handset.say('hello');
    meta.inject(() => ({ type: 'drop', accepted: true }));
    await expect(sendTo('12025550104', text('Delivered'), 'dropped')).rejects.toThrow();
    meta.inject(() => ({ type: 'fail_later', code: 131026 }));
    await sendTo('12025550104', text('Lost'), 'lost');
    await expect.poll(() => [statusesOf('dropped').length, ...statusesOf('lost')]).toEqual([3, 131026]);
    expect(handset.received.map((one) => one.text)).toEqual(['Delivered']);
  });

  test('a receipt marks earlier messages and no later one', async () => {
    const handset = meta.phone({ phone: '12025550105' });
    const ids = [await handset.say('1'), await handset.say('2'), await handset.say('3')];
    await send({ status: 'read', message_id: ids[1] });
    expect([...handset.read]).toEqual(ids.slice(0, 2));
  });
});
