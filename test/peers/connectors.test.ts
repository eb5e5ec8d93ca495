// Chat, with a scripted model, through the gateway to servers that other projects wrote. All of them run on loopback.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import type { AddressInfo } from 'node:net';
import { createServer } from 'node:net';
import { join, resolve } from 'node:path';
import express from 'express';
import { jsonGraphqlExpress } from 'json-graphql-server/node';
import Provider from 'oidc-provider';
import { afterEach, beforeEach, describe, expect, it, onTestFinished, vi } from 'vitest';
import { makeKey } from '../adapters/api/callers.js';
import { serve } from '../features/connectors/kinds/support.js';
import { type Person, useKontor } from '../support/kontor.js';
import { call, type SeenRequest } from '../support/model.js';
import { SHARED } from '../support/specs.js';

/** Prism takes half a minute of a core to read Xero's spec, and is slow with its first answers too. */
const PRISM_PATIENCE_MS = 180_000;

const k = useKontor();
k.patienceMs = PRISM_PATIENCE_MS;
const EVERYTHING = resolve('test/peers/node_modules/.bin/mcp-server-everything');
const PRISM = resolve('test/peers/node_modules/.bin/prism');

/** The reference server has no setting for its address, and would listen on all of them. */
const ON_LOOPBACK = `data:text/javascript,import { Server } from 'node:net'; const { listen } = Server.prototype;
  Server.prototype.listen = function (port, ready) { return listen.call(this, port, '127.0.0.1', ready); };`;

// A spec names its vendor's live server. A request for it is stopped here, and fails the test.
let strays: string[];
beforeEach(() => {
  strays = [];
  const { fetch } = globalThis;
  vi.spyOn(globalThis, 'fetch').mockImplementation((target, init) => {
    const { hostname } = new URL(target instanceof Request ? target.url : target);
    if (hostname === '127.0.0.1') return fetch(target, init);
    strays.push(hostname);
    return Promise.reject(new Error(`${hostname} is not loopback.`));
  });
});
afterEach(() => {
  vi.restoreAllMocks();
  expect(strays).toEqual([]);
});

async function connect(name: string, input: object): Promise<unknown> {
  const { data } = await k.kontor.books.operate('create_connector', { name, ...input });
  onTestFinished(async () => void (await k.kontor.books.operate('remove_connector', { name })));
  return data;
}

/** Runs a program on a free port until the test ends, and gives its origin once it has said that it listens. */
async function run(argsFor: (port: string) => string[]): Promise<string> {
  const probe = createServer().listen(0, '127.0.0.1');
  await once(probe, 'listening');
  const port = String((probe.address() as AddressInfo).port);
  await once(probe.close(), 'close');
  const child = spawn(process.execPath, argsFor(port), { env: { PORT: port } });
  onTestFinished(() => void child.kill());
  let said = '';
  await new Promise((listening, ended) => {
    child.on('exit', () => ended(new Error(said)));
    for (const stream of [child.stdout, child.stderr])
      stream.on('data', (chunk) => {
        said += chunk;
        if (/listening/i.test(said)) listening(undefined);
      });
  });
  return `http://127.0.0.1:${port}`;
}

/** The model calls the tool, which must be among ten at most, and words its reply from the result that it is given. */
// biome-ignore lint/suspicious/noExplicitAny: each server's result has a shape of its own
async function chat(person: Person, request: string, tool: string, input: object, word = (_result: any) => '') {
  const choose = ({ tools }: SeenRequest) => {
    offered = tools;
    return call(tool, input);
  };
  let offered: string[] = [];
  const answer = ({ messages }: SeenRequest) => {
    const told = messages.findLast(({ role }) => role === 'tool')?.text ?? '';
    return { text: told.startsWith('{') ? word(JSON.parse(told).result) : `No result: ${told}` };
  };
  k.model.reset();
  k.model.script(call('transfer_to_liaison'), choose, answer);
  const reply = await person.ask(request);
  expect(offered).toContain(tool);
  expect(offered.length).toBeLessThanOrEqual(10);
  return reply;
}

describe("the MCP project's reference server", () => {
  it('answers over streamable HTTP, at once where the admin trusts "read-only"', async () => {
    const origin = await run(() => ['--import', ON_LOOPBACK, EVERYTHING, 'streamableHttp']);
    await connect('lab', { kind: 'mcp', location: `${origin}/mcp`, trustReadOnly: true });
    const reply = await chat(
      await k.person(),
      'what is the sum of 17 and 25?',
      'lab__get_sum',
      { a: 17, b: 25 },
      String,
    );
    expect(reply.text).toContain('The sum of 17 and 25 is 42.');
  });

  it('answers over stdio, after a tap where the admin does not', async () => {
    await connect('lab', {
      kind: 'mcp',
      command: [process.execPath, EVERYTHING, 'stdio'],
      env: { LAB_TOKEN: 'lab-secret-1' },
    });
    const owner = await k.person();
    const proposal = await chat(owner, 'echo good morning', 'lab__echo', { message: 'good morning' });
    expect(proposal.text).not.toContain('Echo:');
    expect((await owner.press(proposal, 'Approve')).text).toContain('Echo: good morning');

    const { data } = await k.kontor.books.operate('lab__get_env', {});
    const { result: environment } = data as { result: Record<string, string> };
    expect(Object.keys(environment).filter((name) => !/^(HOME|LOGNAME|PATH|SHELL|TERM|USER)$/.test(name))).toEqual([
      'LAB_TOKEN',
    ]);
    expect(environment.LAB_TOKEN).not.toBe('lab-secret-1');
  });
});

it.skipIf(!SHARED)(
  "reads and writes on Prism's mock of Xero, which refuses what the spec does not allow",
  { timeout: 3 * PRISM_PATIENCE_MS },
  async () => {
    const location = join(SHARED ?? '', 'public/specs/xero-accounting.yaml');
    const baseUrl = await run((port) => [
      PRISM,
      'mock',
      location,
      '--host',
      '127.0.0.1',
      '--port',
      port,
      '--no-multiprocess',
    ]);
    const auth = { auth: { type: 'bearer' }, secret: 'xero-token' };
    const added = await connect('xero', {
      kind: 'openapi',
      location,
      baseUrl,
      timeoutMs: PRISM_PATIENCE_MS,
      fixed: { 'xero-tenant-id': 'tenant-1' },
      ...auth,
    });
    expect(added).toMatchObject({ operations: 235, skipped: 0 });

    const owner = await k.person();
    const unpaid = { Statuses: ['AUTHORISED'], _pages: 1 };
    const numbers = ({ Invoices }) => Invoices.map(({ InvoiceNumber }) => InvoiceNumber).join(', ');
    expect((await chat(owner, 'which invoices are unpaid?', 'xero__get_invoices', unpaid, numbers)).text).toContain(
      'INV-0001',
    );

    const body = { Contacts: [{ Name: 'Harbour Cafe', EmailAddress: null }] };
    const proposal = await chat(owner, 'add a new customer called Harbour Cafe', 'xero__create_contacts', { body });
    expect(proposal.text).toContain('Harbour Cafe');
    expect((await owner.press(proposal, 'Approve')).text).toContain('Status: OK');
  },
);

it('reads and writes on json-graphql-server', async () => {
  const products = [
    { id: 1, title: 'Blue mug', stock: 14, maker_id: 1 },
    { id: 2, title: 'Teapot', stock: 3, maker_id: 1 },
  ];
  const location = await serve(
    express().use(jsonGraphqlExpress({ products, makers: [{ id: 1, name: 'Hill Pottery' }] })),
  );
  await connect('shop', { kind: 'graphql', location });

  const owner = await k.person();
  const low = { filter: { stock_lt: 5 }, selection: 'title stock Maker { name }' };
  const word = ([{ title, stock, Maker }]) => `${title}: ${stock} left, from ${Maker.name}.`;
  expect((await chat(owner, 'which products are low on stock?', 'shop__all_products', low, word)).text).toContain(
    'Teapot: 3 left, from Hill Pottery.',
  );

  const proposal = await chat(owner, 'change the stock of product 2 to 20', 'shop__update_product', {
    id: '2',
    stock: 20,
    title: null,
  });
  expect(products[1].stock).toBe(3);
  await owner.press(proposal, 'Approve');
  expect(products[1]).toMatchObject({ title: 'Teapot', stock: 20 });
});

it("reads and writes on Kontor's own REST API, by its /openapi.json", async () => {
  const { headers } = await makeKey(k, 'member');
  const auth = { auth: { type: 'bearer' }, secret: new Headers(headers).get('authorization')?.replace('Bearer ', '') };
  const added = await connect('branch', {
    kind: 'openapi',
    location: `${k.url}/openapi.json`,
    baseUrl: k.url,
    ...auth,
  });
  expect(added).toMatchObject({ skipped: 0 });

  const owner = await k.person();
  const body = { description: 'Ferry', gross_amount: '18.40' };
  await owner.press(
    await chat(owner, 'add an expense at the branch: ferry 18.40', 'branch__add_expense', { body }),
    'Approve',
  );
  expect(await k.rows('expense')).toMatchObject([body]);
  const word = ({ data: [row] }) => `${row.description} ${row.gross_amount}`;
  expect((await chat(owner, "list the branch's expenses", 'branch__list_expense', {}, word)).text).toContain(
    'Ferry 18.40',
  );
});

describe('oidc-provider', () => {
  const client = { client_id: 'kontor', client_secret: 'client-secret-1' };

  /** The provider, and beside it an API that takes only the tokens that it has issued. */
  async function startProvider() {
    const app = express();
    const origin = await serve(app);
    const provider = new Provider(origin, {
      clients: [
        {
          ...client,
          redirect_uris: [`${k.url}/oauth/callback`],
          grant_types: ['authorization_code', 'refresh_token', 'client_credentials'],
        },
      ],
      features: { clientCredentials: { enabled: true } },
      pkce: { required: () => true },
      rotateRefreshToken: true,
    });
    const grants: string[] = [];
    provider.on('grant.success', ({ oidc }) => grants.push(oidc.params.grant_type));
    let used: { destroy(): Promise<void> } | undefined;
    app.get(
      '/spec',
      (_, response) =>
        void response.json({
          openapi: '3.1.0',
          paths: { '/whoami': { get: { parameters: [{ name: 'n', in: 'query' }] } } },
        }),
    );
    app.get('/whoami', async ({ headers }, response) => {
      const bearer = headers.authorization?.replace('Bearer ', '');
      const token = (await provider.AccessToken.find(bearer)) ?? (await provider.ClientCredentials.find(bearer));
      used = token ?? used;
      response.status(token ? 200 : 401).json({ name: token?.accountId ?? token?.clientId });
    });
    app.use(provider.callback());
    const settings = { kind: 'openapi', location: `${origin}/spec`, secret: client.client_secret };
    return {
      origin,
      settings,
      grants,
      auth: { tokenUrl: `${origin}/token`, clientId: client.client_id },
      endToken: () => used?.destroy(),
    };
  }

  /** What a browser does on the provider's own pages: follows redirects, keeps cookies, and sends each form. */
  async function browse(start: string): Promise<string> {
    const cookies = new Map<string, string>();
    let [url, body]: [string, URLSearchParams?] = [start];
    for (;;) {
      const headers = { cookie: [...cookies.values()].join('; ') };
      const response = await fetch(url, { method: body ? 'POST' : 'GET', body, headers, redirect: 'manual' });
      for (const cookie of response.headers.getSetCookie()) cookies.set(cookie.split('=')[0], cookie.split(';')[0]);
      const [page, location] = [await response.text(), response.headers.get('location')];
      const prompt = /name="prompt" value="(\w+)"/.exec(page)?.[1];
      if (!location && !prompt) return page;
      url = new URL(location ?? url, url).href;
      body = prompt ? new URLSearchParams({ prompt, login: 'bookkeeper', password: 'any' }) : undefined;
    }
  }

  /** Each time as a new person, whose cache is empty. */
  const whoami = async () =>
    (await chat(await k.person(), 'who am I at the bank?', 'bank__get_whoami', {}, ({ name }) => `You are ${name}.`))
      .text;

  it('grants client credentials, once for as long as the token lasts', async () => {
    const { settings, auth, grants, endToken } = await startProvider();
    await connect('bank', { ...settings, auth: { type: 'client_credentials', ...auth } });
    expect(await whoami()).toContain('You are kontor.');
    grants.length = 0;
    expect(await whoami()).toContain('You are kontor.');
    expect(grants).toEqual([]);
    await endToken();
    expect(await whoami()).toContain('You are kontor.');
    expect(grants).toEqual(['client_credentials']);
  });

  it('grants an authorization code with PKCE, and rotates a refresh token that callers need at once', async () => {
    const { origin, settings, auth, grants, endToken } = await startProvider();
    await k.start({ PORT: String(k.kontor.port), PUBLIC_URL: k.url });
    const authorizeUrl = `${origin}/auth?prompt=consent`;
    await connect('bank', {
      ...settings,
      auth: { type: 'authorization_code', authorizeUrl, scope: 'openid offline_access', ...auth },
    });
    const { data } = await k.kontor.books.operate('authorize_connector', { name: 'bank' });
    expect(await browse((data as { url: string }).url)).toContain('bank is connected');
    expect(await whoami()).toContain('You are bookkeeper.');

    await endToken();
    await Promise.all(['1', '2', '3'].map((n) => k.kontor.books.operate('bank__get_whoami', { n })));
    await endToken();
    expect(await whoami()).toContain('You are bookkeeper.');
    expect(grants).toEqual(['authorization_code', 'refresh_token', 'refresh_token']);
    expect(k.logs.join()).not.toContain(client.client_secret);
  });
});
