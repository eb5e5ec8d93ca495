import { expect, it } from 'vitest';
import { runParser, streamParser } from '../../src/documents/sandbox.js';

const parser = new URL('./unruly-parser.js', import.meta.url);

it("gives a parser's result, and none of the server's settings to the parser", async () => {
  expect(await runParser(parser, { bytes: Buffer.alloc(3) })).toEqual({ length: 3, path: undefined });
});

it('makes the parts of an endless stream only as they are asked for', async () => {
  const parts = [];
  for await (const part of streamParser(parser, { way: 'count' })) if (parts.push(part) === 3) break;
  expect(parts).toEqual([1, 2, 3]);
});

it.each([
  ['spin', { timeoutMs: 500 }, { problem: 'time' }],
  ['hoard', { memoryMb: 200 }, { problem: 'memory' }],
  ['throw', {}, { problem: 'broken', message: 'TypeError: Not a table.' }],
  ['refuse', {}, { code: 'limit', message: 'Too many rows.' }],
])('says what became of a parser that would %s', async (way, limits, error) => {
  await expect(runParser(parser, { way }, limits)).rejects.toMatchObject(error);
});
