import { everywhere, oneOf, pattern } from './pattern.js';
import { LANGUAGES, type Language } from './phrase.js';

const COMMON_WORDS: Record<Language, string> = {
  en: 'the you your and for of on is are have has this that with it to from spent paid expenses? invoices? i there',
  es: 'el la los las en y con del tus? es son hay tienes un una al mes gastaste pagué facturas? ingresos fue llevas',
  pt: 'o os em e com do da das você seus? suas? é são há tem um uma não mês gastou paguei despesas? faturas? foi foram',
  de: 'der die das du sie und für von im ist sind hast haben mit den ich es deine? ihre? ausgaben rechnung(?:en)? gibt',
};

const MARKERS = LANGUAGES.map((language) => ({
  language,
  marker: everywhere(pattern`${oneOf(COMMON_WORDS[language])}`),
}));

/** The language that a text is written in, if its common words point to one. */
export function guessLanguage(text: string): Language | undefined {
  const [best, next] = MARKERS.map(({ language, marker }) => ({
    language,
    hits: text.match(marker)?.length ?? 0,
  })).sort((a, b) => b.hits - a.hits);
  return best?.hits === next?.hits ? undefined : best?.language;
}
