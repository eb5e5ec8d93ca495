import { ClientCredentialsProvider } from '@modelcontextprotocol/sdk/client/auth-extensions.js';
import { Client } from '@modelcontextprotocol/sdk/client/index.js';
import { StreamableHTTPClientTransport } from '@modelcontextprotocol/sdk/client/streamableHttp.js';
import { describe, expect, it } from 'vitest';
import { useKontor } from '../../support/kontor.js';
import { makeKey } from './callers.js';

const k = useKontor();
const rpc = (method, params) => ({ jsonrpc: '2.0', id: 1, method, params });

/** JSON.stringify cannot write what is nested this deeply, so "DEEP" stands in for it. */
async function post(path, body, depth = 1) {
  const { headers } = await makeKey(k, 'admin');
  const accept = 'application/json, text/event-stream';
  const response = await fetch(k.url + path, {
    method: 'POST',
    headers: { ...headers, accept, 'content-type': 'application/json', 'A2A-Version': '1.0' },
    body: JSON.stringify(body).replace('"DEEP"', `${'{"a":['.repeat(depth)}${']}'.repeat(depth)}`),
  });
  return response.json();
}

describe.each([500, 20_000])('JSON that is nested %i deep', (depth) => {
  it('is refused by MCP', async () => {
    const params = { name: 'add_record', arguments: { table: 'note', values: { text: 'DEEP' } } };
    const { result } = await post('/mcp', rpc('tools/call', params), depth);
    expect(result?.structuredContent).toMatchObject({ code: 'invalid', message: expect.stringContaining('nested') });
  });

  it('is refused by A2A', async () => {
    const message = { messageId: 'one', role: 'ROLE_USER', parts: [{ data: 'DEEP' }] };
    const answer = await post('/a2a', rpc('SendMessage', { message }), depth);
    expect(answer).toMatchObject({ id: 1, error: { code: -32602, message: expect.stringContaining('nested') } });
  });

  it('is refused by REST', async () => {
    expect(await post('/v1/tables/note/records', { text: 'DEEP' }, depth)).toMatchObject({ code: 'malformed' });
  });
});

it("lets MCP's official client sign in with client credentials, and tells a browser what to do", async () => {
  const { secret } = await makeKey(k, 'member');
  const authProvider = new ClientCredentialsProvider({ clientId: 'shop', clientSecret: secret, expectedIssuer: k.url });
  const client = new Client({ name: 'test', version: '1' });
  await client.connect(new StreamableHTTPClientTransport(new URL('/mcp', k.url), { authProvider }));
  expect((await client.listTools()).tools).not.toEqual([]);

  const metadata = await (await fetch(`${k.url}/.well-known/oauth-authorization-server`)).json();
  const page = await fetch(`${metadata.authorization_endpoint}?response_type=code`);
  expect([page.status, await page.text()]).toEqual([400, expect.stringContaining('Authorization: Bearer')]);
});

it('offers its newest version of MCP to a client that asks for a later one', async () => {
  const params = { protocolVersion: '2026-07-28', capabilities: {}, clientInfo: { name: 'test', version: '1' } };
  expect((await post('/mcp', rpc('initialize', params))).result.protocolVersion).toBe('2025-11-25');
});
