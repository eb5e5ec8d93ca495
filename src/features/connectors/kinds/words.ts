// Cleans text from an outside system for storing and for showing to a model. It stays untrusted.

const DESCRIPTION_LENGTH = 300;

/** One line with no markup, no link targets and no characters that a person reading it would not see. */
export function clean(text: unknown, length = DESCRIPTION_LENGTH): string {
  if (typeof text !== 'string') return '';
  const line = text
    .slice(0, length * 10)
    .replace(/\s/g, ' ')
    .replace(/[\p{Cc}\p{Cf}\p{Co}\p{Cs}\p{Variation_Selector}]/gu, '')
    .replace(/<!--.*?(-->|$)|<[/|]?[a-z][^<>]*>/gi, ' ')
    .replace(/!?\[([^\]]*)\]\([^)]*\)/g, '$1')
    .replace(/\*\*|`|(^| )#+ /g, '$1')
    .replace(/ +/g, ' ')
    .trim();
  return line.length <= length ? line : `${line.slice(0, length - 1).replace(/ \S*$|\p{Cs}$/u, '')}…`;
}

/** The lower-case words of a sentence or of a name in any style, such as `getInvoiceAsPDF`. */
export function wordsOf(text: string): string[] {
  const spaced = text.replace(/([\p{Ll}\p{N}])(\p{Lu})/gu, '$1 $2').replace(/(\p{Lu})(\p{Lu}\p{Ll}{2})/gu, '$1 $2');
  return spaced.toLowerCase().match(/[\p{L}\p{M}\p{N}]+/gu) ?? [];
}

/** A field's name, the same in every style: `has_more` and `hasMore` are `hasmore`. */
export function plain(name: string): string {
  return name.toLowerCase().replace(/[^a-z]/g, '');
}

/** Joins what is there into sentences. */
export function sentences(...parts: (string | false | undefined)[]): string {
  const given = parts.filter((part): part is string => Boolean(part));
  return given
    .map((part, index) => (index === given.length - 1 || /[.!?…:]$/.test(part) ? part : `${part}.`))
    .join(' ');
}
