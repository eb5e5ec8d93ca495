// Who gets into the console, from where, and what a browser is allowed to do with what it is sent.
import { describe, expect, it } from 'vitest';
import { loadExtensions } from '../../../src/adapters/console/extension.js';
import { allPages } from '../../../src/adapters/console/pages/index.js';
import { FEATURES } from '../../../src/app/kontor.js';
import { createSignIn, SIGN_IN_PATH } from '../../../src/core/auth/sign-ins.js';
import { storeFile } from '../../../src/core/files/store.js';
import { leaks, tablesHolding } from '../../app/outside.js';
import { useKontor } from '../../support/kontor.js';
import { HOSTILE, Visitor } from './visitor.js';

const PROXY = 'https://books.example';
const k = useKontor({ CONSOLE_URL: PROXY });
const newLink = async () => SIGN_IN_PATH + (await createSignIn(k.db, null));
const statusOf = async (visitor: Visitor) => (await visitor.get('/people')).status;

describe('signing in', () => {
  it('is needed for every page, file and form, and for Bull Board', async () => {
    const nobody = new Visitor(k);
    const paths = allPages(await loadExtensions(FEATURES, (await k.kontor.books.appContext()).catalog)).map(
      ({ path }) => path.replace(':table', 'expense').replace(/:\w+/g, '1'),
    );
    for (const path of [...paths, '/simulator', '/queues/board/', '/queues/board/api/queues']) {
      expect([path, (await nobody.get(path)).status, (await nobody.post(path, {})).status]).toEqual([path, 401, 401]);
    }
    expect((await fetch(`${k.url}/console`)).status).toBe(404);
  });

  it('takes a press, so a preview leaves the link whole, and only one press counts', async () => {
    const link = await newLink();
    const preview = new Visitor(k);
    for (const method of ['HEAD', 'GET']) expect((await preview.send(method, link)).status).toBe(200);
    expect(await statusOf(preview)).toBe(401);

    const rivals = [new Visitor(k), new Visitor(k)];
    const answers = await Promise.all(rivals.map((each) => each.send('POST', link)));
    expect((await Promise.all(rivals.map(statusOf))).sort()).toEqual([200, 401]);
    const [cookie] = answers.flatMap(({ headers }) => headers['set-cookie'] ?? []);
    expect(cookie).toMatch(/Path=\/console;.*HttpOnly; SameSite=Lax/);
    expect(await tablesHolding(k, cookie.split(/[=;]/)[1])).toEqual([]);
    expect((await preview.send('GET', link)).text).toContain('no longer works');
  });

  it('takes neither a link for a session nor a session for a link, nor either once it has expired', async () => {
    const visitor = await new Visitor(k).signIn();
    const [name, session] = visitor.cookie.split('=');
    const link = await newLink();
    expect(await statusOf(new Visitor(k, { cookie: `${name}=${link.split('=')[1]}` }))).toBe(401);
    expect((await new Visitor(k).send('POST', SIGN_IN_PATH + session)).status).toBe(401);

    await k.db.consoleSession.updateMany({ data: { expiresAt: new Date(0) } });
    expect([await statusOf(visitor), (await visitor.send('POST', link)).status]).toEqual([401, 401]);
  });

  it('ends on the server with signing out', async () => {
    const visitor = await new Visitor(k).signIn();
    const copy = new Visitor(k, { cookie: visitor.cookie });
    expect(await statusOf(copy)).toBe(200);
    await visitor.post('/sign-out', {});
    expect(await statusOf(copy)).toBe(401);
  });

  it.each([{ role: 'member' }, { active: false }])('ends for good when its admin becomes %j', async (data) => {
    const ada = await k.person();
    const visitor = await new Visitor(k).signIn(ada);
    expect(await statusOf(visitor)).toBe(200);
    await k.db.user.update({ where: { id: ada.id }, data });
    expect([await statusOf(visitor), await statusOf(await new Visitor(k).signIn(ada))]).toEqual([401, 401]);
    await k.db.user.update({ where: { id: ada.id }, data: { role: 'admin', active: true } });
    expect(await statusOf(visitor)).toBe(401);
  });
});

describe('/console in a chat', () => {
  it("signs the admin in through the proxy, with a token that is in no table, log or model's request", async () => {
    const ada = await k.person('admin', { name: 'Ada Admin' });
    const link = new URL((await ada.ask('/console')).text.split('\n').at(-1));
    const token = link.searchParams.get('token');
    k.model.script({ text: 'Hello.' });
    await ada.ask('hello');
    expect([link.origin, token.length]).toEqual([PROXY, 48]);
    expect([await tablesHolding(k, token), leaks(k, token)]).toEqual([[], []]);
    expect(JSON.stringify(k.model.requests)).not.toContain(token);

    const visitor = new Visitor(k, { host: link.host, origin: PROXY });
    const { headers } = await visitor.send('POST', link.pathname + link.search);
    expect(headers['set-cookie'][0]).toMatch(/^__Host-.*Path=\/;.*HttpOnly; Secure/);
    expect((await visitor.get('/')).body).toContain('Ada Admin');
  });

  it.each(['member', 'viewer'])('gives a %s no link', async (role) => {
    expect((await (await k.person(role)).ask('/console')).text).toBe('The console is for admins only.');
  });
});

describe('a request', () => {
  it('is answered at loopback names and at the proxy only', async () => {
    const visitor = await new Visitor(k).signIn();
    for (const host of ['other.example', 'books.example.other.example', 'localhost.other.example', 'books.example:8']) {
      expect((await visitor.send('GET', '/console', { host, 'x-forwarded-host': 'books.example' })).status).toBe(403);
    }
    expect((await visitor.send('GET', '/console', { host: 'localhost:8001' })).status).toBe(200);
  });

  it("changes nothing unless it comes from the console's own page", async () => {
    const { cookie } = await new Visitor(k).signIn();
    const form = { intent: 'add', name: 'Mal', phone: '+12025550177', role: 'admin' };
    for (const origin of ['', 'null', 'https://other.example', 'http://127.0.0.1:1', 'http://books.example']) {
      const outsider = new Visitor(k, { cookie, origin });
      expect((await outsider.post('/people', form)).status).toBe(403);
      expect((await outsider.send('POST', await newLink())).status).toBe(403);
    }
    await new Visitor(k, { cookie }).get(`/people?${new URLSearchParams(form)}`);
    expect(await k.db.user.count({ where: { firstName: 'Mal' } })).toBe(0);
    // A proxy that rewrites the host still passes the origin on.
    await new Visitor(k, { cookie, origin: PROXY }).post('/people', form);
    expect(await k.db.user.count({ where: { firstName: 'Mal' } })).toBe(1);
  });

  it.each([
    ['/people/99999999999999999999', 404],
    ['/conversations/x', 404],
    ['/files/-1', 404],
    ['/books/nothing', 404],
    ['/books/expense/records/%00', 404],
    ['/books/expense/export.constructor', 404],
    ['/books/expense?after=%7B', 400],
    ['/books/expense?after={"keys":["x","y"],"equal":0}', 400],
    ['/books/expense?period=whenever', 400],
    ['/books/expense?q=%00&q=a&sort=nothing', 200],
    ['/books/%E0', 400],
  ])('for %s gets %i and no fault', async (path, status) => {
    expect((await (await new Visitor(k).signIn()).get(path)).status).toBe(status);
  });
});

describe('what people wrote', () => {
  it('stays text on every page that shows it, and no script may run there', async () => {
    const eve = await k.person('member', { name: HOSTILE });
    await eve.ask(`/expense 5 EUR ${HOSTILE}`);
    await k.meta.phone({ phone: '12025550188', name: HOSTILE }).say('hello');
    await k.idle();
    const [{ id }] = await k.rows('expense', eve);
    const message = await k.db.inboxItem.findFirst({ where: { userId: eve.id } });
    const visitor = await new Visitor(k).signIn();
    const books = ['', `?q=${encodeURIComponent(HOSTILE)}`, '/changes', `/records/${id}`].map(
      (end) => `/books/expense${end}`,
    );
    for (const path of ['/people', `/people/${eve.id}`, '/conversations', `/conversations/${message.id}`, ...books]) {
      const { body, headers } = await visitor.get(path);
      expect(body, path).toContain('&lt;img src=x onerror=alert()&gt;&quot;&#39;&amp;');
      expect(body, path).not.toContain('<img src=x');
      expect(headers['content-security-policy']).toMatch(
        /^default-src 'none';(?!.*script-src).*frame-ancestors 'none'/,
      );
    }
  });

  it.each([
    ['text/html', 'application/octet-stream'],
    ['image/svg+xml', 'application/octet-stream'],
    ['image/png', 'image/png'],
  ])('in a file of %s is served as %s', async (mimeType, served) => {
    const { fileId } = await storeFile(k.db, null, { name: `${mimeType}.html`, mimeType, bytes: Buffer.from(HOSTILE) });
    const { headers, body } = await (await new Visitor(k).signIn()).get(`/files/${fileId}`);
    expect([body, headers['content-type'], headers['x-content-type-options']]).toEqual([HOSTILE, served, 'nosniff']);
    expect(/^attachment/.test(headers['content-disposition'])).toBe(served !== mimeType);
  });
});
