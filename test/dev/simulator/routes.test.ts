import axios from 'axios';
import { afterAll, expect, test } from 'vitest';
import { PEOPLE, startStage } from './stage.js';

const stage = await startStage({ hasModel: false });
const http = axios.create({ baseURL: stage.url, validateStatus: null, maxRedirects: 0, proxy: false });
const bearer = { Authorization: `Bearer ${stage.token}` };
const chat = `chats/${PEOPLE[0].address.phone}`;
afterAll(stage.close);

test.each([
  'GET /',
  'GET /?token=wrong',
  'GET /?token=',
  'GET /assets/app.js',
  'GET /scene',
  'GET /events',
  'GET /recordings/1',
  `POST /${chat}/messages`,
  `POST /${chat}/audio`,
  `POST /${chat}/files`,
  'GET /files/1',
  'PUT /samples',
  'DELETE /samples',
])('%s needs the token', async (call) => {
  const [method, url] = call.split(' ');
  for (const headers of [{}, { Authorization: 'Bearer wrong' }]) {
    expect((await http.request({ method, url, headers })).status).toBe(401);
  }
});

test('the token does not work under another host name', async () => {
  expect((await http.get('scene', { headers: { ...bearer, Host: 'tunnel.example' } })).status).toBe(403);
});

test("the link's cookie changes nothing from another origin", async () => {
  const [cookie] = (await http.get(stage.link)).headers['set-cookie'];
  const put = (origin) => http.put('samples', null, { headers: { cookie: cookie.split(';')[0], origin } });
  expect(cookie).toContain('HttpOnly');
  expect([(await put('http://other.example')).status, (await put(undefined)).status]).toEqual([403, 403]);
  expect(stage.books.hasSamples).toBe(false);
  expect((await put(new URL(stage.url).origin)).status).toBe(204);
});

test('with no model, only quick commands are suggested', async () => {
  const { suggestions } = (await http.get('scene', { headers: bearer })).data;
  expect(new Set(suggestions.map((text) => text[0]))).toEqual(new Set(['/']));
});

test.each([
  [`${chat}/messages`, 'application/json', '{"text":" "}', 400],
  [`${chat}/messages`, 'application/json', '{"choice":{}}', 400],
  [`${chat}/messages`, 'application/json', `{"text":"${'x'.repeat(2 ** 20)}"}`, 413],
  ['chats/nobody/messages', 'application/json', '{"text":"hi"}', 404],
  [`${chat}/audio`, 'text/html', '<h1>', 415],
  [`${chat}/audio`, 'audio/ogg', '', 415],
  [`${chat}/files`, 'text/plain', 'no name', 400],
  [`${chat}/files?name=a.txt`, 'text/plain', '', 400],
])('%s refuses bad %s (%#)', async (url, type, body, status) => {
  const response = await http.post(url, body, { headers: { ...bearer, 'Content-Type': type } });
  expect([response.status, response.headers['content-type']]).toEqual([status, 'text/plain; charset=utf-8']);
});

test('a file that is no photo comes back as a download, never as a page', async () => {
  const headers = { ...bearer, 'Content-Type': 'text/html' };
  const sent = await http.post(`${chat}/files?name=a.html`, '<h1>', { headers });
  expect(await http.get(`files/${encodeURIComponent(sent.data.id)}`, { headers: bearer })).toMatchObject({
    data: '<h1>',
    headers: {
      'content-type': 'application/octet-stream',
      'content-disposition': expect.stringMatching(/^attachment/),
    },
  });
});

test('a recording comes back whole, or in the part that is asked for', async () => {
  const sent = await http.post(`${chat}/audio`, 'OggS', { headers: { ...bearer, 'Content-Type': 'audio/ogg' } });
  const get = (range?) => http.get(`recordings/${encodeURIComponent(sent.data.id)}`, { headers: { ...bearer, range } });
  expect(await get()).toMatchObject({ status: 200, data: 'OggS' });
  expect(await get('bytes=2-')).toMatchObject({ status: 206, data: 'gS', headers: { 'content-range': 'bytes 2-3/4' } });
});
