// Schemathesis against Kontor's own /openapi.json. FUZZ_EXAMPLES=100 makes it a long run over every table.
import { execFile } from 'node:child_process';
import { mkdtemp, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { expect, it, onTestFinished } from 'vitest';
import { program } from '../adapters/rest/client.js';
import { useKontor } from '../support/kontor.js';
import { installFromPypi } from './python.js';

const { FUZZ_EXAMPLES, FUZZ_SEED = '1' } = process.env;
const CHECKS = [
  'not_a_server_error',
  'status_code_conformance',
  'content_type_conformance',
  'response_headers_conformance',
  'response_schema_conformance',
];

const run = promisify(execFile);
const k = useKontor({ LOG_LEVEL: 'info' });

it('finds no server error, and no answer outside the spec', { timeout: FUZZ_EXAMPLES ? 0 : 300_000 }, async () => {
  const [programs] = await Promise.all([installFromPypi('schemathesis', '4.32.5'), k.person('admin')]);
  const client = await program(k, 'admin', { may_approve: true, per_minute: 1_000_000 });
  await client.patch('/v1/invoice-details', { name: 'Studio', prices_include_tax: false });
  await client.post('/v1/files?name=costs.csv', 'date,description,amount\n2024-03-14,Paper,12.50\n');
  await client.post('/v1/tables/customer/records', { name: 'Acme' });
  for (const price of ['10', '20', '30']) {
    await client.post('/v1/tables/expense/records', { description: 'Taxi', gross_amount: price });
    await client.post('/v1/invoices', { customer: 'Acme', lines: [{ description: 'Work', unit_price: price }] });
  }
  const cwd = await mkdtemp(join(tmpdir(), 'kontor-fuzz-'));
  onTestFinished(() => rm(cwd, { recursive: true }));

  const options = [
    ...['--url', k.url, '--header', `Authorization: Bearer ${client.secret}`, '--checks', CHECKS.join()],
    ...['--seed', FUZZ_SEED, '--max-examples', FUZZ_EXAMPLES ?? '5', '--suppress-health-check', 'all'],
    ...['--generation-database', 'none', '--no-shrink', '--no-color', '--warnings', 'off', '--max-redirects', '0'],
    // On a busy machine, the first PDF takes longer than the usual ten seconds.
    ...['--request-timeout', '120'],
    // Kontor would post the later changes to whatever host the fuzzer made up.
    ...['--exclude-operation-id', 'create_webhook'],
    // A made-up period could lock today, and every later write would be refused before it is tried.
    ...['--exclude-operation-id', 'close_period'],
    ...(FUZZ_EXAMPLES
      ? ['--phases', 'examples,coverage,fuzzing']
      : ['--phases', 'examples,fuzzing', '--exclude-tag-regex', '^Table (?!expense$)']),
  ];
  const { stdout, code = 0 } = await run(join(programs, 'schemathesis'), ['run', `${k.url}/openapi.json`, ...options], {
    cwd,
    maxBuffer: 2 ** 26,
  }).catch((error) => error);
  if (FUZZ_EXAMPLES) console.log(stdout);
  const faults = k.logs.filter((line) => /An API request failed|A job was interrupted/.test(line));
  expect(code, [stdout, ...faults].join('\n')).toBe(0);
  expect(faults).toEqual([]);

  // A run that never got past the key or the validation would prove nothing.
  const requests = k.logs.map((line) => JSON.parse(line)).filter(({ status }) => status < 300);
  expect(new Set(requests.map(({ method, route }) => `${method} ${route}`)).size).toBeGreaterThan(25);
});
