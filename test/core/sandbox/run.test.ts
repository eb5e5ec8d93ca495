import { expect, it } from 'vitest';
import { runParser } from '../../../src/core/sandbox/run.js';

const parser = new URL('./unruly-parser.js', import.meta.url);

it("gives a parser's result, and none of the server's settings to the parser", async () => {
  expect(await runParser(parser, { bytes: Buffer.alloc(3) })).toEqual({ length: 3, path: undefined });
});

it.each([
  ['spin', { timeoutMs: 500 }, { problem: 'time' }],
  ['hoard', { memoryMb: 200 }, { problem: 'memory' }],
  ['flood', { resultMb: 1 }, { problem: 'size' }],
  ['rant', {}, { problem: 'broken', message: expect.stringMatching(/^Error: x{1,1000}$/) }],
  ['throw', {}, { problem: 'broken', message: 'TypeError: Not a table.' }],
])('says what became of a parser that would %s', async (way, limits, error) => {
  await expect(runParser(parser, { way }, limits)).rejects.toMatchObject(error);
});
