import type { PlainEntries } from '../../core/agent/assistant.js';
import { expense, revenue } from './tables.js';

export const PLAIN_ENTRIES: PlainEntries = {
  tables: [expense.key, revenue.key],
  without: ['tax_parts'],
  agent: 'bookkeeper',
  instructions: `Save a plain expense or revenue yourself: new, already paid, with its amount. Copy amounts in plain \
digits (1234.50), and "3 at 2.50" as 3*2.50. Pick a category when evident: the owner's drawings are private. \
A shop's refund is a negative expense. Not plain: a correction, a sale on credit, \
a customer's repayment, invoice payment or deposit, a supplier's bill or its payment, moving money between accounts, \
paying staff back, mileage, several tax rates, anything recurring.`,
};
