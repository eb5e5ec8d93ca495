// OAuth against a server that is as strict as real ones: it checks PKCE, and revokes a grant whose refresh token is used twice.
import { hash, randomUUID } from 'node:crypto';
import { afterEach, beforeEach, expect, it, vi } from 'vitest';
import { openBooks } from '../../../../src/app/books.js';
import { KONTOR } from '../../../../src/app/kontor.js';
import { readSettings } from '../../../../src/app/settings.js';
import { createSecrets } from '../../../../src/core/db/secrets.js';
import { useKontor } from '../../../support/kontor.js';
import { useShop } from './shop.js';

const kontor = useKontor();
const shop = useShop();
const issuer = useShop();
const SECRET = 'client-secret-4f9a';
let grant: { challenge?: string; access?: string; refresh?: string; takesSecretInBody?: boolean };

beforeEach(() => {
  grant = {};
  shop.answer(({ headers }) =>
    headers.authorization === `Bearer ${grant.access}` ? { body: { echo: grant.access } } : { status: 401 },
  );
  issuer.answer(({ headers, body }) => {
    const form = Object.fromEntries(new URLSearchParams(body));
    const isClient = grant.takesSecretInBody
      ? form.client_secret === SECRET
      : headers.authorization === `Basic ${btoa(`kontor:${SECRET}`)}`;
    if (!isClient)
      return { status: 401, body: { error: 'invalid_client', error_description: `Not ${form.client_secret}` } };
    const isGood = {
      client_credentials: form.scope === 'orders',
      authorization_code:
        form.code === 'the-code' && hash('sha256', form.code_verifier ?? '', 'base64url') === grant.challenge,
      refresh_token: form.refresh_token === grant.refresh,
    }[form.grant_type];
    Object.assign(grant, { access: isGood && randomUUID(), refresh: isGood && randomUUID() });
    if (!isGood) return { status: 400, body: { error: 'invalid_grant' } };
    return { body: { access_token: grant.access, refresh_token: grant.refresh, expires_in: 60 } };
  });
});
afterEach(() => vi.useRealTimers());

const grantsAsked = () => issuer.seen.map(({ body }) => new URLSearchParams(body).get('grant_type'));
const read = (name, books = kontor.kontor.books) => books.operate(`${name}__get_order`, { id: randomUUID() });

function connect(type, more = {}) {
  const auth = {
    type,
    tokenUrl: `${issuer.url}/token`,
    authorizeUrl: `${issuer.url}/authorize`,
    clientId: 'kontor',
    scope: 'orders',
  };
  return shop.connect(kontor.kontor.books, { auth, secret: SECRET, baseUrl: undefined, ...more });
}

/** Gives a function that returns to Kontor, as the browser does. */
async function beginSignIn(name) {
  const asked = new URL((await kontor.kontor.books.operate('authorize_connector', { name })).data.url).searchParams;
  grant.challenge = asked.get('code_challenge');
  const { pathname } = new URL(asked.get('redirect_uri'));
  return (state = asked.get('state')) =>
    fetch(`${kontor.url}${pathname}?${new URLSearchParams({ state, code: 'the-code' })}`);
}

it('gets a token with client credentials, keeps it encrypted, and renews it before it ends', async () => {
  const name = await connect('client_credentials');
  expect((await read(name)).data.result).toEqual({ echo: '[secret]' });
  await read(name);
  expect(JSON.stringify(await kontor.db.connector.findMany())).not.toContain(grant.access);
  expect(grantsAsked()).toHaveLength(1);
  vi.useFakeTimers({ toFake: ['Date'], now: Date.now() + 59_000 });
  await read(name);
  expect([grantsAsked().length, shop.seen.length]).toEqual([2, 3]);
});

it('sends the secret in the body to a server that wants it there, and never repeats a wrong one', async () => {
  grant.takesSecretInBody = true;
  const name = await connect('client_credentials', { secret: 'a-wrong-secret' });
  await expect(read(name)).rejects.toThrow('gave no token (HTTP 401). invalid_client; Not [secret]');
  await kontor.kontor.books.operate('change_connector', { name, secret: SECRET });
  expect((await read(name)).status).toBe('done');
});

it('signs in with a code and PKCE, once for each link', async () => {
  const name = await connect('authorization_code');
  await expect(read(name)).rejects.toThrow(`kontor connectors sign-in ${name}`);
  const comeBack = await beginSignIn(name);
  const { id } = await kontor.db.connector.findUnique({ where: { name } });
  expect((await comeBack(`${id}.another-state`)).status).toBe(400);
  expect(await (await comeBack()).text()).toContain(`${name} is connected`);
  expect((await comeBack()).status).toBe(400);
  expect((await read(name)).status).toBe('done');
  expect(grantsAsked()).toEqual(['authorization_code']);
});

it('asks a system what it can do only after the sign-in, where that needs one', async () => {
  const name = await connect('authorization_code', { baseUrl: shop.url });
  await expect(read(name)).rejects.toThrow('does not allow');
  await (await beginSignIn(name))();
  expect((await read(name)).status).toBe('done');
});

it('refreshes once when several workers find the token rejected, and asks for a sign-in when the grant is gone', async () => {
  const name = await connect('authorization_code');
  await (await beginSignIn(name))();
  const other = await openBooks(readSettings(kontor.env), KONTOR);
  grant.access = 'withdrawn';
  await Promise.all([other, kontor.kontor.books].flatMap((books) => [1, 2, 3].map(() => read(name, books)))).finally(
    other.close,
  );
  expect(grantsAsked()).toEqual(['authorization_code', 'refresh_token']);

  grant = {};
  await expect(read(name)).rejects.toThrow('has to sign in');
  const { connectors } = (await kontor.kontor.books.operate('list_connectors', {})).data;
  expect(connectors.find((each) => each.name === name).needsSignIn).toBe(true);
});

it('says what is wrong when a process has another key, and takes the secret anew', async () => {
  const name = await connect('client_credentials');
  await read(name);
  const { books } = kontor.kontor;
  const strange = createSecrets({ key: 'k'.repeat(32), dataDir: '' });
  await kontor.db.connector.update({
    where: { name },
    data: { sealed: strange.seal('{}'), tokens: strange.seal('{}') },
  });
  await books.operate('change_connector', { name, about: 'orders' });
  await expect(read(name)).rejects.toThrow('Set SECRETS_KEY');
  await books.operate('change_connector', { name, secret: SECRET });
  expect((await read(name)).status).toBe('done');
});
