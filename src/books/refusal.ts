export type RefusalCode = 'invalid' | 'forbidden' | 'not_found' | 'ambiguous' | 'conflict' | 'limit';

/**
 * A request that cannot be met, as opposed to a fault. Whoever asked reads the message, so it says how to
 * ask better and names nothing outside their rights.
 */
export class Refusal extends Error {
  constructor(
    readonly code: RefusalCode,
    message: string,
  ) {
    super(message);
  }
}
