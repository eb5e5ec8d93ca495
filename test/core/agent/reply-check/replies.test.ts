import { readFileSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { claimsWrite } from '../../../../src/core/agent/reply-check/claims.js';
import { unsupportedFigures } from '../../../../src/core/agent/reply-check/figures.js';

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

const stopped = (verdicts: Verdict[]) => verdicts.filter(({ found }) => found.length > 0).map(({ reply }) => reply);

/** Correct replies that may pass or be stopped: their words alone do not show that they are right. */
const HARD = [
  'La n.º 3 fue enviada a Sol SL por 2.420,00 €.',
  'Yes ✅ INV-0022 for £3,600.00 is paid.',
  "2 tasks are due this month. Tell me when one is done and I'll mark it.",
];

// docs/models.md states these rates. Lower a limit when the check gets better.
describe('the check of replies', () => {
  const verdicts = ['first', 'second', 'third', 'fourth', 'fifth'].flatMap((set) => judge(`replies.${set}.txt`));
  const correct = verdicts.filter(({ fault }) => !fault);
  const wrong = verdicts.filter(({ fault }) => fault);

  it('passes each correct reply that it was tuned on, the hard ones aside', () => {
    expect(correct.length).toBeGreaterThanOrEqual(528);
    expect(stopped(correct).filter((reply) => !HARD.includes(reply))).toEqual([]);
  });

  it('stops at most 1 in 160 correct replies that it was not tuned on', () => {
    const blind = judge('replies.blind.txt');
    expect(stopped(blind).length / blind.length, stopped(blind).join('\n\n')).toBeLessThanOrEqual(1 / 160);
  });

  it('names the fault in each wrong reply', () => {
    expect(wrong.length).toBeGreaterThanOrEqual(145);
    expect(wrong.filter(({ fault = '', found }) => !found.includes(fault))).toEqual([]);
  });

  const rows = [{ description: 'Paper A4, order PO77', gross_amount: '71.35', currency: 'EUR' }];
  it.each([
    ['Nothing is over €72.', []],
    ['No more than €72.', []],
    ['Keine Ausgabe liegt über 72 €.', []],
    ['It is over €72.', ['€72']],
    ['No, over €72.', ['€72']],
    ['Nothing is over €50.', ['€50']],
    ['That was order 77.', []],
    ['You have 4 expenses.', ['4']],
    ['It cost €77.', ['€77']],
    ['In 2019 it cost €71.35.', []],
    ['It cost €2,019.', ['€2,019']],
  ])('reads bounds, codes and years in "%s"', (reply, expected) => {
    expect(unsupportedFigures(reply, { results: [{ rows }], words: ['paper since 2019?'] }, 'en-US')).toEqual(expected);
  });
});
