import { join } from 'node:path';
import { McpServer } from '@modelcontextprotocol/sdk/server/mcp.js';
import { StreamableHTTPServerTransport } from '@modelcontextprotocol/sdk/server/streamableHttp.js';
import { describe, expect, it, onTestFinished } from 'vitest';
import { z } from 'zod';
import { connect, folderWith, serve } from './support.js';

const said = (text: string) => ({ content: [{ type: 'text' as const, text }] });

function warehouse(onWait = () => {}): Promise<string> {
  return serve(async (request, response) => {
    const server = new McpServer({ name: 'Warehouse', version: '1' });
    const inputSchema = { sku: z.string().regex(/^\w+$/), shelf: z.string().optional() };
    server.registerTool('count-stock', { inputSchema, annotations: { readOnlyHint: true } }, (input) =>
      said(JSON.stringify(input)),
    );
    server.registerTool('ship', {}, () => ({ ...said('Out of boxes.'), isError: true }));
    server.registerTool('photo', {}, () => ({
      content: [{ type: 'image', mimeType: 'image/png', data: btoa('png') }],
    }));
    server.registerTool('wait', {}, () => new Promise(onWait));
    const transport = new StreamableHTTPServerTransport({ sessionIdGenerator: undefined });
    await server.connect(transport);
    await transport.handleRequest(request, response);
  });
}

describe('over HTTP', () => {
  it('calls a tool without the nulls, through `send` and with no standing stream', async () => {
    const server = await connect('mcp', { location: await warehouse() });
    expect(await server.call('count_stock', { sku: 'mug', shelf: null })).toEqual({
      status: 'answered',
      data: { sku: 'mug' },
    });
    expect(await server.call('ship')).toEqual({ status: 'failed', hasRun: true, detail: 'Out of boxes.' });
    expect(await server.call('count_stock', { sku: 'sold out' })).toMatchObject({ status: 'failed', hasRun: false });
    expect(await server.call('photo')).toMatchObject({
      data: { file: { bytes: 3 } },
      files: [{ name: 'file.png', base64: btoa('png') }],
    });
    expect(new Set(server.sent)).toEqual(new Set([`POST ${server.baseUrl}/`]));
  });

  it('does not take a reply that cannot be resumed for a call that was refused', async () => {
    const server = await connect('mcp', { location: await warehouse() });
    const send = async (url: string | URL, init: RequestInit = {}) => {
      if (init.method === 'GET') return new Response('No such session.', { status: 404 });
      if (!String(init.body).includes('tools/call')) return fetch(url, init);
      return new Response('id: 1\nretry: 1\ndata: \n\n', { headers: { 'content-type': 'text/event-stream' } });
    };
    await expect(server.call('ship', {}, { send })).rejects.toThrow('broke off');
  });

  it('believes "read-only" only when the admin says so', async () => {
    const location = await warehouse();
    const reads = async (trustReadOnly: boolean) =>
      (await connect('mcp', { location, trustReadOnly })).operations.filter(({ risk }) => risk === 'read');
    expect(await reads(false)).toEqual([]);
    expect(await reads(true)).toMatchObject([{ name: 'count_stock' }]);
  });

  it('ends with the signal, and passes on what `send` throws or is refused', async () => {
    const limit = new AbortController();
    const server = await connect('mcp', { location: await warehouse(() => limit.abort(new Error('Too slow.'))) });
    await expect(server.call('wait', {}, { signal: limit.signal })).rejects.toThrow('Too slow.');
    const blocked = new Error('Blocked.');
    await expect(server.call('ship', {}, { send: () => Promise.reject(blocked) })).rejects.toBe(blocked);
    const forbidden = await server.call('ship', {}, { send: async () => new Response('No.', { status: 403 }) });
    expect(forbidden).toEqual({ status: 'failed', httpStatus: 403, detail: 'No.' });
  });

  it('says so when the address is no MCP server', async () => {
    const location = await serve((_, response) => response.writeHead(404).end());
    await expect(connect('mcp', { location })).rejects.toThrow(
      "Cannot read the MCP server's tools. It answered with status 404.",
    );
  });
});

describe('over stdio', () => {
  const SERVER = `
    console.log('A banner that is not JSON');
    require('node:readline').createInterface({ input: process.stdin }).on('line', (line) => {
      const { id, method, params } = JSON.parse(line);
      const result = {
        initialize: { protocolVersion: params?.protocolVersion, capabilities: { tools: {} }, serverInfo: { name: 'Env', version: '1' } },
        'tools/list': params?.cursor ? { tools: [{ name: 'env', inputSchema: { type: 'object' } }] } : { tools: [], nextCursor: '2' },
        'tools/call': { content: [], structuredContent: { names: Object.keys(process.env), pid: process.pid } },
      }[method];
      if (result) console.log(JSON.stringify({ jsonrpc: '2.0', id, result }));
    });`;

  it("gives the child the admin's variables and none of Kontor's, and ends it", async () => {
    process.env.KONTOR_TEST_SECRET = 'hush';
    onTestFinished(() => void delete process.env.KONTOR_TEST_SECRET);
    const command = [process.execPath, join(folderWith({ 'server.cjs': SERVER }), 'server.cjs')];
    const server = await connect('mcp', { command }, { env: { SHOP_TOKEN: 't' } });
    const { data } = (await server.call('env')) as { data: { names: string[]; pid: number } };
    expect(data.names).toContain('SHOP_TOKEN');
    expect(data.names).not.toContain('KONTOR_TEST_SECRET');
    expect(() => process.kill(data.pid, 0)).toThrow('ESRCH');
  });

  it('names a program that does not start', async () => {
    await expect(connect('mcp', { command: [join(folderWith({}), 'missing')] })).rejects.toThrow(
      /missing" did not start/,
    );
  });
});
