// What a bank's file may hold, and how a reader gives up on one.

export const LIMITS = {
  /** Of the file, and of all that is unpacked from a zip. */
  bytes: 50 * 2 ** 20,
  /** Files in a zip. Some banks write one for each day and account. */
  entries: 2_000,
  statements: 5_000,
  /** In the whole file, with the parts of batches. */
  lines: 100_000,
  elements: 2_000_000,
  depth: 32,
  /** Of one field, in characters. */
  textLength: 5_000,
};

/** Each is a key of the catalogue. */
export type Problem =
  'unreadable' | 'cutOff' | 'tooLarge' | 'noStatement' | 'badDate' | 'badAmount' | 'noDirection' | 'noCurrency';

/** One bad line refuses the whole file, because a statement that lacks a line would pass for complete. */
export class BankFileError extends Error {
  constructor(
    readonly problem: Problem,
    /** What the file has at the place, to show to the user. */
    readonly value = '',
  ) {
    super(problem);
  }
}
