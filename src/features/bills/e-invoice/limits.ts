// What an e-invoice may hold, and how a reader gives up on one.
import type { TEXTS } from './texts.js';

export const LIMITS = {
  /** Of the file, and of the XML inside a PDF. */
  bytes: 20e6,
  elements: 500_000,
  depth: 32,
  /** Attachments travel as the text of one element. */
  textLength: 20e6,
  taxRates: 20,
};

export type Problem = keyof typeof TEXTS.unreadable;

export class EInvoiceError extends Error {
  constructor(
    readonly problem: Problem,
    /** The blanks of its text. */
    readonly values: Record<string, string> = {},
  ) {
    super(problem);
  }
}
