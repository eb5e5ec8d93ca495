import { describe, expect, it } from 'vitest';
import { oneOf } from '../../../src/core/i18n/pattern.js';
import { spelledNumbers } from '../../../src/core/i18n/spelled.js';
import { LANGUAGES } from '../../../src/core/i18n/translate.js';
import { WORD_LISTS } from '../../../src/core/i18n/words/index.js';

describe.each(LANGUAGES)('the word list of %s', (language) => {
  const { ones, tens, hundreds, templateLanguage } = WORD_LISTS[language];
  const read = (list) =>
    list.split(/\s+/).map((forms) => {
      const values = forms.split('/').map((form) => spelledNumbers(form, language)[0]?.value.toNumber());
      return [...new Set(values)].join();
    });
  const series = (from, step, length) => Array.from({ length }, (_, place) => String(from + place * step));

  // A list with a gap shifts its numbers, and another language can give the same word another value.
  it('has numbers that are read with their own value', () => {
    expect(read(ones)).toEqual(series(0, 1, tens ? Math.max(read(ones).length, 20) : 100));
    if (tens) expect(read(tens)).toEqual(series(20, 10, 8));
    if (hundreds) expect(read(hundreds)).toEqual(series(100, 100, 9));
  });

  it("names Meta's code for the same language", () => expect(templateLanguage.split('_')[0]).toBe(language));
});

it('finds no word of an empty list', () => expect('12, 13').not.toMatch(new RegExp(oneOf(''), 'u')));
