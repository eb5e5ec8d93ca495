// A receipt on its way into the books, with what has been settled about it.
import { z } from 'zod';
import type { Table } from '../../../core/tables/table.js';
import type { Money } from '../../banking/index.js';
import type { Known } from '../../money/index.js';
import { amountInput } from '../printed.js';
import { Receipt } from '../receipt.js';

/** These words come from a file, and later turns read them, so there is little room for instructions in them. */
export const MAX_WORDS_LENGTH = 60;

/** What is settled about a receipt, by its input or by the person's picks. */
const Answers = z.object({
  date: z.iso.date().optional(),
  direction: z.enum(['in', 'out']).optional(),
  record: z.string().optional(),
  /** The first release's answer for `debts`, as an invoice's id. */
  invoice: z.string().optional(),
  debts: z.string().optional(),
  /** The id of the customer whose sales on credit it pays, or "none". */
  debtor: z.string().optional(),
  isNew: z.boolean().optional(),
  isPaid: z.boolean().optional(),
});
export const Picked = Answers.extend({ isNew: z.stringbool().optional(), isPaid: z.stringbool().optional() });

export const Booking = z.object({
  file_id: z.int32(),
  receipt: Receipt.extend({ total: amountInput }),
  total_unprinted: z.boolean().optional().describe('The file has text, and the total is not in it'),
  answers: Answers.optional(),
});
export type Booking = z.infer<typeof Booking>;

export type Sum = Pick<Money, 'amount' | 'currency' | 'date'>;

/** A receipt whose date and direction are settled. */
export interface SettledReceipt extends Booking, Sum {
  table: Table;
  known: Known;
  doubts: string[];
}
