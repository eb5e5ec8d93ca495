export const LIMITS = {
  pages: 200,
  /** Each costs a model call, as each page of a statement does. */
  scannedPages: 20,
  statementPages: 30,
  characters: 1_000_000,
  unpackedMb: 100,
  receiptsInFile: 10,
};
