// Other programs, as they come to a running Kontor: each with a key, and with its protocol's official client.
import { randomUUID } from 'node:crypto';
import { SendMessageRequest, Task } from '@a2a-js/sdk';
import { ClientFactory } from '@a2a-js/sdk/client';
import { Client } from '@modelcontextprotocol/sdk/client/index.js';
import { StreamableHTTPClientTransport } from '@modelcontextprotocol/sdk/client/streamableHttp.js';
import type { Installation } from '../../support/installation.js';

export async function makeKey(k: Installation, role: string, terms: object = {}) {
  const { data } = await k.kontor.books.operate('create_key', { name: `key ${randomUUID()}`, role, ...terms });
  const key = data as { id: number; name: string; secret: string };
  return { ...key, headers: { Authorization: `Bearer ${key.secret}` } };
}

export async function mcpCaller(k: Installation, role: string, terms: object = {}) {
  const key = await makeKey(k, role, terms);
  const client = new Client({ name: 'test', version: '1' });
  await client.connect(
    new StreamableHTTPClientTransport(new URL('/mcp', k.url), { requestInit: { headers: key.headers } }),
  );
  // The client checks results against the schemas that it has listed.
  const { tools } = await client.listTools();
  const use = async (name: string, input = {}) => (await client.callTool({ name, arguments: input })).structuredContent;
  return { ...key, client, tools, use };
}

/** Tasks come back in the protocol's JSON, with their state and words at hand. */
export async function a2aCaller(k: Installation, role: string, terms: object = {}) {
  const key = await makeKey(k, role, terms);
  const client = await new ClientFactory().createFromUrl(k.url);
  const options = { serviceParameters: key.headers };
  const read = (task) => {
    const json = Task.toJSON(task);
    const parts = json.artifacts?.[0].parts ?? json.status.message?.parts ?? [];
    return { ...json, state: json.status.state.replace('TASK_STATE_', ''), text: parts[0]?.text, data: parts[1]?.data };
  };
  return {
    ...key,
    ask: (text: string, more: object = {}, configuration: object = {}) => {
      const message = { messageId: randomUUID(), role: 'ROLE_USER', parts: [{ text }], ...more };
      return client.sendMessage(SendMessageRequest.fromJSON({ message, configuration }), options).then(read);
    },
    get: (id: string) => client.getTask({ id, tenant: '' }, options).then(read),
    cancel: (id: string) => client.cancelTask({ id, tenant: '', metadata: undefined }, options).then(read),
  };
}

export const STAFF_TABLE = {
  key: 'staff',
  label: 'Staff',
  description: 'Who works here',
  columns: [
    { key: 'name', label: 'Name', type: 'text' },
    { key: 'wage', label: 'Wage', type: 'decimal', private: true },
  ],
};
