// From a bank's statement to books that agree with it.
import type { BankingPart } from '../part.js';
import { bankLine, RECORD_COLUMNS, TRANSFER } from '../tables.js';

export const STATEMENTS: BankingPart = {
  tables: [bankLine],
  tableExtensions: [
    { table: 'expense', columns: RECORD_COLUMNS },
    { table: 'revenue', columns: [...RECORD_COLUMNS, TRANSFER] },
  ],
};
