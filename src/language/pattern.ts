/** Pattern for any one of the texts. Where it ends in a letter, it must end a word. */
export function anyOf(texts: string[]): string {
  const escaped = texts.toSorted((a, b) => b.length - a.length).map((text) => text.replace(/[$.]/g, '\\$&'));
  return String.raw`(?:${escaped.join('|')})(?!(?<=\p{L})\p{L})`;
}

/** Pattern for whole words from lists parted by spaces. An entry may be a pattern, with `_` for a space. */
export function oneOf(...lists: string[]): string {
  return String.raw`(?<!\p{L})(?:${lists.join(' ').replaceAll(' ', '|').replaceAll('_', ' ')})(?!\p{L})`;
}

/** A regular expression that ignores case, built from other patterns. */
export function pattern(source: TemplateStringsArray, ...parts: string[]): RegExp {
  return new RegExp(String.raw(source, ...parts), 'iu');
}

export function everywhere(expression: RegExp): RegExp {
  return new RegExp(expression, `${expression.flags}gm`);
}
