import { readFileSync } from 'node:fs';
import { expect, it } from 'vitest';
import { connect, folderWith } from './support.js';

const tool = (rest: string) => `import { z } from 'zod'; export default { description: 'A tool', ${rest} };`;

it('runs the example in the manual, from a folder without node_modules', async () => {
  const [, example] = /```ts\n(.*?)```/s.exec(readFileSync('docs/connector-kinds.md', 'utf8')) ?? [];
  expect(example.trimEnd().split('\n').length).toBeLessThan(20);
  const tools = await connect('custom', { location: folderWith({ 'shipping-price.ts': example }) });
  expect(tools.operations).toMatchObject([{ name: 'shipping_price', risk: 'read' }]);
  expect(await tools.call('shipping_price', { kilograms: 2.5, express: null })).toEqual({
    status: 'answered',
    data: { price: '8.50', currency: 'EUR' },
  });
});

it('takes a tool for a write unless it says otherwise, and checks its own schema before it runs', async () => {
  const order = tool(
    "input: z.object({ sku: z.string().refine(isSku, 'Not a SKU') }), run: (_, context) => context.idempotencyKey",
  );
  const location = folderWith({
    'order.ts': `import { isSku } from './_shared.js'; ${order}`,
    '_shared.ts': 'export const isSku = (text: string) => text.length === 4;',
  });
  const tools = await connect('custom', { location });
  expect(tools).toMatchObject({ operations: [{ name: 'order', risk: 'write' }], skipped: [] });
  await expect(tools.call('order', { sku: 'x' })).rejects.toThrow('Not a SKU');
  expect(await tools.call('order', { sku: 'mug1' }, { idempotencyKey: 'k' })).toEqual({
    status: 'answered',
    data: 'k',
  });
});

it('skips a broken file with the reason, and keeps the others', async () => {
  const files = {
    'a.ts': 'export default {{',
    'b.ts': tool('input: z.string(), run() {}'),
    'c.js': tool('input: z.object({}), run() {}'),
    'notes.md': '',
  };
  const tools = await connect('custom', { location: folderWith(files) });
  expect(tools.operations).toMatchObject([{ name: 'c' }]);
  expect(tools.skipped.map(({ reason }) => reason)).toEqual([
    expect.stringContaining('a.ts does not load'),
    expect.stringContaining('Expected z.object'),
  ]);
});

it('reports a write that throws as a fault of unknown outcome, and a read that does as no outage', async () => {
  const jam = "input: z.object({}), run() { throw new Error('Paper jam.'); }";
  const location = folderWith({ 'jam.ts': tool(jam), 'look.ts': tool(`risk: 'read', ${jam}`) });
  const tools = await connect('custom', { location });
  expect(await tools.call('look')).toEqual({ status: 'failed', hasRun: true, detail: 'Paper jam.' });
  expect(await tools.call('jam')).toEqual({ status: 'failed', httpStatus: 500, detail: 'Paper jam.' });
});
