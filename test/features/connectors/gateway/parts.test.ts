// The gateway's rules that need no database.
import { expect, it } from 'vitest';
import { retryAfterMs } from '../../../../src/core/jobs/backoff.js';
import { Credentials } from '../../../../src/features/connectors/gateway/credentials.js';
import { failure } from '../../../../src/features/connectors/gateway/errors.js';
import { readPages } from '../../../../src/features/connectors/gateway/pages.js';
import { pauseMs } from '../../../../src/features/connectors/gateway/send.js';
import { shape } from '../../../../src/features/connectors/gateway/shape.js';
import { progressIn } from '../../../../src/features/connectors/kinds/progress.js';

it('pauses for longer each time, by chance, and never for less than the system asked', () => {
  const pauses = (...args: [number, number?]) => Array.from({ length: 50 }, () => pauseMs(...args));
  expect(new Set(pauses(1)).size).toBeGreaterThan(25);
  expect(Math.min(...pauses(3))).toBeGreaterThan(Math.max(...pauses(1)));
  expect(Math.min(...pauses(1, 4000))).toBeGreaterThan(4000);
});

it('reads Retry-After as seconds or as a date', () => {
  const now = Date.parse('2026-03-02T10:00:00Z');
  const headers = ['7', 'Mon, 02 Mar 2026 10:00:30 GMT', 'Mon, 02 Mar 2026 09:00:00 GMT', 'soon', null];
  expect(headers.map((header) => retryAfterMs(header, now))).toEqual([7000, 30_000, undefined, undefined, undefined]);
});

it.each([
  [{ error: { message: 'No such plan', param: 'plan', type: 'invalid_request' } }, 'plan: No such plan'],
  [
    { Message: 'Not valid', Elements: [{ ValidationErrors: [{ Message: 'Needs a date' }] }] },
    'Not valid; Needs a date',
  ],
  [{ code: 17 }, '{"code":17}'],
  ['<!DOCTYPE html><title>Oops</title>', undefined],
  ['no\nway '.repeat(500), expect.stringMatching(/^[no way]{400}…$/)],
])('finds the words in error %#', (body, detail) => {
  expect(failure('shop', 400, body).particulars.detail).toEqual(detail);
});

const rows = [{ id: 1 }];
const BY_PAGE = { style: 'page', argument: 'page', items: [], first: 1 } as const;
const BY_CURSOR = { style: 'cursor', argument: 'after', items: ['rows'], next: ['after'] } as const;
const pagesOf = (paging, ...bodies) =>
  readPages(async () => ({ status: 'answered', data: bodies.shift() ?? null }), paging, {}, 5);

it.each([
  [true, undefined, [{ rows, has_more: true }]],
  [true, undefined, [{ rows, meta: { nextPageToken: 'x' } }]],
  [true, undefined, [{ rows, '@odata.nextLink': 'https://shop.example/more' }]],
  [true, undefined, [{ rows, pagination: { total: 2 } }]],
  [true, undefined, [{ issues: { nodes: rows, pageInfo: { hasNextPage: true } } }]],
  [true, undefined, [{ rows, offset: 'itr7/rec9' }]],
  [false, undefined, [{ rows, offset: '0' }]],
  [true, BY_PAGE, [{ rows, others: rows }]],
  [true, BY_PAGE, [{ rows }, { error: 'Try later' }]],
  [true, BY_CURSOR, [{ rows, after: 'x' }, { ok: false }]],
  [false, undefined, [{ rows, next_cursor: 'x', has_more: false }]],
  [false, undefined, [{ rows, next_cursor: '', total_count: 1 }]],
  [false, undefined, [{ lines: rows, total: 84, next: 'Pack it' }]],
  [false, BY_PAGE, [{ rows }, {}]],
])('says that a list may go on: %s, with paging %j and the pages %j', async (isCut, paging, bodies) => {
  expect(Boolean((await pagesOf(paging, ...bodies)).cut)).toBe(isCut);
});

it("finds a list that no spec describes, and goes by the system's flag and not by a page's length", async () => {
  const page = (more, ...ids) => ({ data: { tags: ['a'], rows: ids.map((id) => ({ id })) }, more });
  const { items } = await pagesOf(BY_PAGE, page(true, 1, 2), page(true, 3), page(false, 4, 5), page(false, 6, 7));
  expect(items.map(({ id }) => id)).toEqual([1, 2, 3, 4, 5]);
});

it.each([
  [{ status: 'IN_QUEUE' }, 'under_way'],
  [{ state: 'scheduled' }, 'under_way'],
  [{ done: false }, 'under_way'],
  [{ job: { status: 'running' } }, 'under_way'],
  [{ status: 'FAILURE' }, 'failed'],
  [{ status: 'complete', task: { status: 'pending' } }, 'ended'],
])('reads a job that says %j as %s', (data, progress) => {
  expect(progressIn(data)).toBe(progress);
});

it('selects fields by name or path, and keeps the number of entries', () => {
  const data = { Invoices: [{ Total: 5, Contact: { Name: 'Acme' }, Item: { Name: 'Chair' } }, { Status: 'DRAFT' }] };
  expect(shape(data, { fields: ['total', 'contact.name'] })).toEqual({
    data: { Invoices: [{ Total: 5, Contact: { Name: 'Acme' } }, {}] },
  });
  expect(shape(data, { fields: ['sum'] })).toEqual({ data, missing: ['sum'] });
});

it.each([
  ['a text', '1234.50 '.repeat(9000)],
  ['many fields', Object.fromEntries(Array.from({ length: 9000 }, (_, index) => [`field${index}`, index]))],
  ['long names', { ['n'.repeat(20_000)]: 1 }],
])('cuts %s to size, says so, and leaves no half of a number', (_case, whole) => {
  const { data, cut } = shape(whole);
  expect(JSON.stringify(data).length).toBeLessThanOrEqual(12_000);
  expect(cut).toMatch(/^Only the/);
  expect(JSON.stringify(data)).not.toMatch(/\d…/);
});

it('hides a secret in a file, and leaves the link to the next page whole', () => {
  const credentials = new Credentials(undefined, { env: { TOKEN: 'abcd-1234', DEBUG: 'true', VERSION: '2024-06-20' } });
  const files = [{ name: 'env.txt', mimeType: 'text/plain', base64: btoa('is abcd-1234.') }];
  expect(
    credentials.redactAnswer({
      status: 'answered',
      data: ['abcd-1234', 'true', '2024-06-20'],
      next: '/abcd-1234',
      files,
    }),
  ).toEqual({
    status: 'answered',
    data: ['[secret]', 'true', '2024-06-20'],
    next: '/abcd-1234',
    files: [{ ...files[0], base64: btoa('is *********.') }],
  });
});
