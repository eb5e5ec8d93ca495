import { describe, expect, it } from 'vitest';
import { costOfAudio, costOfTokens } from '../../../src/adapters/openai/prices.js';

const plain = { input: 100_000, cached: 0, cacheWrite: 0, output: 10_000 };

describe('a price', () => {
  it.each([
    ['plain tokens', 'gpt-6.1-terra', plain, 0.15],
    ['a dated snapshot', 'gpt-6.1-terra-2026-10-01', plain, 0.15],
    ['reading and writing the cache', 'gpt-6.1-terra', { ...plain, cached: 60_000, cacheWrite: 20_000 }, 0.098],
    ['long input', 'gpt-6.1-terra', { ...plain, input: 300_000 }, 0.675],
  ])('covers %s', (_, model, tokens, cost) => expect(costOfTokens(model, tokens)).toBeCloseTo(cost, 10));

  it("is the operator's own where given", () => {
    const own = { 'gpt-6-luna': { input: 2, output: 10 }, local: { input: 0, output: 0 } };
    expect(costOfTokens('gpt-6-luna', { ...plain, cached: 50_000 }, own)).toBeCloseTo(0.3, 10);
    expect(costOfTokens('local', plain, own)).toBe(0);
  });

  it('covers audio by the second', () => expect(costOfAudio('gpt-transcribe', 20)).toBeCloseTo(0.0015, 10));

  it('is unknown, not zero, for another model', () => {
    expect([costOfTokens('local', plain), costOfAudio('local', 20)]).toEqual([null, null]);
  });
});
