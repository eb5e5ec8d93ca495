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
  const verdicts = ['first', 'second', 'third', 'fourth', 'fifth'].flatMap((set) => judge(`replies.${set}.txt`));
  const correct = verdicts.filter(({ fault }) => !fault);
  const wrong = verdicts.filter(({ fault }) => fault);

  // The check was tuned on these replies, so it stops a larger share of new ones.
  it('stops under 2% of correct replies', () => {
    const stopped = correct.filter(({ found }) => found.length > 0).map(({ reply }) => reply);
    expect(stopped.length / correct.length).toBeLessThan(0.02);
    expect(stopped).toEqual([
      'La n.º 3 fue enviada a Sol SL por 2.420,00 €.',
      'Yes ✅ INV-0022 for £3,600.00 is paid.',
      "2 tasks are due this month. Tell me when one is done and I'll mark it.",
      'Ninguno pasa de 72 €.',
    ]);
  });

  it('stops under 2% of the replies that it was not tuned on', () => {
    const blind = judge('replies.blind.txt');
    expect(blind).toHaveLength(160);
    expect(blind.filter(({ found }) => found.length > 0).length / blind.length).toBeLessThan(0.02);
  });

  it('names the fault in each wrong reply, unless the same number is among the words of the evidence', () => {
    const missed = wrong.filter(({ fault = '', found }) => !found.includes(fault)).map(({ reply }) => reply);
    expect(missed).toEqual(['Vier Ausgaben diese Woche.', 'You spent $2,019 on fuel.']);
  });
});
