import { readFileSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { claimsWrite } from '../../src/language/claims.js';
import { unsupportedFigures } from '../../src/language/figures.js';

interface Verdict {
  reply: string;
  /** What is wrong with the reply, by its label. */
  fault?: string;
  found: string[];
}

function judge(file: string): Verdict[] {
  const scenes = readFileSync(new URL(file, import.meta.url), 'utf8')
    .split(/^@ /m)
    .slice(1);
  return scenes.flatMap((scene) => {
    const [head = '', ...lines] = scene.trim().split(/\r?\n/);
    const [locale = '', words = '', results = ''] = head.split(' | ');
    return lines.map((line) => {
      const fields = line.slice(2).replaceAll('\\n', '\n').split(' | ');
      const fault = line.startsWith('-') ? fields.shift() : undefined;
      const reply = fields.join(' | ');
      const figures = unsupportedFigures(reply, { results: JSON.parse(results), words: [words] }, locale);
      return { reply, fault, found: claimsWrite(reply) ? [...figures, 'claim'] : figures };
    });
  });
}

describe('the check of replies', () => {
  const verdicts = ['replies.first.txt'].flatMap(judge);
  const correct = verdicts.filter(({ fault }) => !fault);
  const wrong = verdicts.filter(({ fault }) => fault);

  it('stops under 2% of correct replies', () => {
    const stopped = correct.filter(({ found }) => found.length > 0);
    expect(correct.length).toBeGreaterThanOrEqual(200);
    expect(stopped.length / correct.length, JSON.stringify(stopped, null, 1)).toBeLessThan(0.02);
  });

  it('names the fault in over 95% of wrong replies', () => {
    const missed = wrong.filter(({ fault = '', found }) => !found.includes(fault));
    expect(wrong.length).toBeGreaterThanOrEqual(60);
    expect(missed.length / wrong.length, JSON.stringify(missed, null, 1)).toBeLessThan(0.05);
  });
});
