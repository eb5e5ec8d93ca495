// Kontor as the server: for a client generated from its spec, for a desktop MCP client, and for another Kontor.
import { execFile } from 'node:child_process';
import { existsSync, mkdtempSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import { Client } from '@modelcontextprotocol/sdk/client/index.js';
import { StdioClientTransport } from '@modelcontextprotocol/sdk/client/stdio.js';
import openapiTS, { astToString } from 'openapi-typescript';
import { afterAll, expect, it, onTestFinished } from 'vitest';
import { makeKey } from '../adapters/api/callers.js';
import { Installation, useKontor } from '../support/kontor.js';
import { call } from '../support/model.js';

const k = useKontor();
const folder = mkdtempSync(join(tmpdir(), 'kontor-api-'));
afterAll(() => rmSync(folder, { recursive: true }));

const TSX = pathToFileURL(createRequire(import.meta.url).resolve('tsx')).href;
const PROGRAM = ['--import', TSX, resolve('src/adapters/cli/main.ts')];

/** Resolves to the exit code, and what was printed on each stream. */
function runNode(args: string[]) {
  return new Promise((done) => {
    const options = { cwd: folder, env: { PATH: process.env.PATH } };
    execFile(process.execPath, args, options, (error, out, err) => done([error?.code ?? 0, out, err])).stdin.end();
  });
}

const SCRIPT = `
import createClient from 'openapi-fetch';
import type { paths } from './spec.js';

export async function run(baseUrl: string, headers: Record<string, string>) {
  const client = createClient<paths>({ baseUrl, headers });
  const added = await client.POST('/v1/tables/expense/records', { body: { description: 'Taxi', gross_amount: '18.40' } });
  const listed = await client.GET('/v1/tables/expense/records', { params: { query: { limit: 5 } } });
  const summed = await client.POST('/v1/query', { body: { table: 'expense', select: ['sum(gross_amount)'] } });
  // @ts-expect-error The spec knows the choices.
  const wrong = await client.POST('/v1/tables/expense/records', { body: { category: 'no such thing' } });
  return [added.response.status, listed.data?.data.map((row) => row.description), summed.data, wrong.error?.code];
}`;

it('gives a generated client types that compile, and records that fit them', async () => {
  const { headers } = await makeKey(k, 'member');
  const spec = await (await fetch(`${k.url}/openapi.json`, { headers })).json();
  const script = join(folder, 'script.ts');
  writeFileSync(join(folder, 'spec.d.ts'), astToString(await openapiTS(spec)));
  writeFileSync(script, SCRIPT);
  symlinkSync(resolve('test/peers/node_modules'), join(folder, 'node_modules'));

  const tsc = [resolve('node_modules/typescript/bin/tsc'), '--strict', '--noEmit', '--skipLibCheck', script];
  expect(await runNode(tsc)).toEqual([0, '', '']);
  const { run } = await import(script);
  expect(await run(k.url, headers)).toMatchObject([
    201,
    ['Taxi'],
    { data: [{ 'sum(gross_amount)': '18.40' }] },
    'invalid',
  ]);
});

it('serves a desktop client over stdio, until its key is revoked', async () => {
  const client = new Client({ name: 'desktop', version: '1' });
  const strays = [];
  client.onerror = (error) => strays.push(error);
  await client.connect(
    new StdioClientTransport({
      command: process.execPath,
      args: [...PROGRAM, 'mcp'],
      cwd: folder,
      env: k.database.env,
    }),
  );
  onTestFinished(() => client.close());
  const use = async (name, input) => (await client.callTool({ name, arguments: input })).structuredContent;

  const { data } = await use('add_record', { table: 'note', values: { text: 'Buy nails' } });
  expect((await use('query', { table: 'note' })).data.rows).toMatchObject([{ text: 'Buy nails' }]);
  await k.person();
  expect(await use('delete_records', { table: 'note', ids: [data.id] })).toMatchObject({ status: 'waiting' });
  await k.kontor.books.operate('revoke_key', { key: 'mcp' });
  await expect(use('list_tables', {})).rejects.toThrow('revoked');
  expect(strays).toEqual([]);
});

it('makes no database for `kontor mcp`, and says what to do', async () => {
  expect(await runNode([...PROGRAM, 'mcp'])).toEqual([1, '', expect.stringContaining('--data-dir')]);
  expect(existsSync(join(folder, '.kontor'))).toBe(false);
});

it("answers a question about another Kontor's books, through that one's /openapi.json", async () => {
  const branch = await new Installation().open();
  onTestFinished(() => branch.close());
  for (const gross_amount of ['120.50', '79.25'])
    await branch.kontor.books.operate('add_revenue', { description: 'Repairs', gross_amount });
  const { secret } = await makeKey(branch, 'viewer');
  await k.start({ SECRETS_KEY: 'k'.repeat(32) });
  const location = `${branch.url}/openapi.json`;
  await k.kontor.books.operate('create_connector', {
    name: 'branch',
    kind: 'openapi',
    location,
    auth: { type: 'bearer' },
    secret,
  });

  const ada = await k.person();
  // The model passes on whatever total it is given, so the figure in the reply can only be the other Kontor's.
  k.model.script(
    call('transfer_to_liaison'),
    call('branch__run_query', { table: 'revenue', select: ['sum(gross_amount)'] }),
    (request) => ({
      text: `The branch took $${JSON.parse(request.messages.at(-1).text).result.data[0]['sum(gross_amount)']}.`,
    }),
  );
  expect((await ada.ask('How much revenue has the branch earned in total?')).text).toContain(
    'The branch took $199.75.',
  );
  expect(await k.rows('revenue')).toEqual([]);
});
