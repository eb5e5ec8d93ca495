/** Pattern for any character of a word. Devanagari, Thai and their kin write vowels as marks, which are no `\p{L}`. */
export const LETTER = String.raw`[\p{L}\p{M}]`;

export const WORD = String.raw`\p{L}${LETTER}*`;

/** Pattern for another script's full stop, such as the danda. Unlike a dot, it always ends a sentence. */
export const FULL_STOP = String.raw`(?![.!?？؟])\p{Sentence_Terminal}`;

/** Pattern for any one of the texts. Where it ends in a letter, it must end a word. */
export function anyOf(texts: string[]): string {
  const escaped = texts.toSorted((a, b) => b.length - a.length).map((text) => text.replace(/[$.]/g, '\\$&'));
  return `(?:${escaped.join('|')})(?!(?<=${LETTER})${LETTER})`;
}

/** The entries of lists that are parted by white space, each once. */
export function split(...lists: string[]): string[] {
  return [...new Set(lists.join(' ').match(/\S+/g))];
}

/** Pattern for one whole word from the lists, which may be empty. An entry may be a pattern, with `_` for a space. */
export function oneOf(...lists: string[]): string {
  return `(?<!${LETTER})(?:${
    split(...lists)
      .join('|')
      .replaceAll('_', ' ') || '(?!)'
  })(?!${LETTER})`;
}

/** A regular expression that ignores case, built from other patterns. */
export function pattern(source: TemplateStringsArray, ...parts: string[]): RegExp {
  return new RegExp(String.raw(source, ...parts), 'iu');
}

/** The same, for every match on every line. */
export function everywhere(source: TemplateStringsArray, ...parts: string[]): RegExp {
  return new RegExp(String.raw(source, ...parts), 'gimu');
}
