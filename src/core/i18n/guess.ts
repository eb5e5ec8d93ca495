import { everywhere, oneOf } from './pattern.js';
import { LANGUAGES, type Language } from './translate.js';
import { WORD_LISTS } from './words/index.js';

const MARKERS = LANGUAGES.map((language) => ({
  language,
  marker: everywhere`${oneOf(WORD_LISTS[language].common)}`,
}));

/** The language that a text is written in, if its common words point to one. */
export function guessLanguage(text: string): Language | undefined {
  const [best, next] = MARKERS.map(({ language, marker }) => ({
    language,
    hits: text.match(marker)?.length ?? 0,
  })).sort((a, b) => b.hits - a.hits);
  return best?.hits === next?.hits ? undefined : best?.language;
}
