export const LIMITS = {
  pages: 200,
  /** Each costs a model call, as each page of a statement does. */
  scannedPages: 20,
  statementPages: 30,
  characters: 1_000_000,
  unpackedMb: 100,
  receiptsInFile: 10,
};

/** Spaces that keep columns apart count as one, until they make the text this many times the limit. */
const MAX_PADDING = 8;
/** Even an empty page takes memory. */
const MIN_PAGE_LENGTH = 100;

/** Parsers check this in their own process, so that no text over the limit reaches the server. */
export function isTooLong(pages: { text: string }[]): boolean {
  const sum = (lengthOf: (text: string) => number): number =>
    pages.reduce((total, { text }) => total + Math.max(lengthOf(text), MIN_PAGE_LENGTH), 0);
  return (
    sum((text) => text.length) > LIMITS.characters * MAX_PADDING ||
    sum((text) => text.replace(/ {2,}/g, ' ').length) > LIMITS.characters
  );
}
