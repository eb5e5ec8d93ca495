// Lengths are UTF-16 units: Meta does not say how it counts characters, and this count is never too low.

const graphemes = new Intl.Segmenter();
const SEPARATORS = [/\n\s*\n/g, /\n/g, /[^\S\u00a0\u202f]/g];
/** With its sign, grouping and currency: `-1 234,56 €`, `EUR 12`, `R$ 1.200`, `19 %`, `2026-12-24`. */
const NUMBER =
  /[-+−]?(?:(?:[A-Z]{0,2}\p{Sc}|[A-Z]{3})\p{Zs}?)?[-+−]?\.?\d+(?:[.,'’:/-]\d+|\p{Zs}\d{3}(?!\d))*(?:\p{Zs}?(?:[%\p{Sc}]|[A-Z]{3}\b))?/gu;
/** How far past the limit to look for the rest of a number or an emoji. */
const LOOKAHEAD = 64;

/** Pieces of at most `limit`, cut at a paragraph, a line or a word, and never inside a number or an emoji. */
export function split(text: string, limit: number): string[] {
  const pieces: string[] = [];
  let rest = text.trim();
  while (rest.length > limit) {
    const cut = findCut(rest, limit, SEPARATORS) || forceCut(rest, limit);
    pieces.push(rest.slice(0, cut).trimEnd());
    rest = rest.slice(cut).trimStart();
  }
  return rest ? [...pieces, rest] : pieces;
}

/** One line of at most `limit`. A number is kept whole or left out, since half of it would be another number. */
export function shorten(text: string, limit: number): string {
  const line = text.replace(/[^\S\u00a0\u202f]+/g, ' ').trim();
  return line.length <= limit ? line : `${line.slice(0, findCut(line, limit - 1, [])).trimEnd()}…`;
}

/** Zero when the text opens with a number or a character that is longer than the limit. */
function findCut(text: string, limit: number, separators: RegExp[]): number {
  const head = text.slice(0, limit + LOOKAHEAD);
  const numbers = [...head.matchAll(NUMBER)];
  const characters = graphemes.segment(head);
  const isClean = (cut: number): boolean =>
    !numbers.some((number) => number.index < cut && cut < number.index + number[0].length) &&
    characters.containing(cut)?.index === cut;

  // A separator in the first half would waste a message, and Meta bills each one.
  for (const separator of separators) {
    const cuts = [...head.matchAll(separator)].map((match) => match.index);
    const cut = cuts.findLast((index) => index <= limit && index >= limit / 2 && isClean(index));
    if (cut) return cut;
  }
  for (let cut = limit; cut > 0; cut--) if (isClean(cut)) return cut;
  return 0;
}

/** A long row such as `100 200 300` or `1,2,3` reads as one number. Keep its parts whole, or at least a surrogate pair. */
function forceCut(text: string, limit: number): number {
  const gap = text.lastIndexOf(' ', limit) + 1 || text.lastIndexOf(',', limit - 1) + 1;
  if (gap) return gap;
  return limit > 1 && (text.codePointAt(limit - 1) ?? 0) > 0xffff ? limit - 1 : limit;
}
