// How an invoice's tax is spread over its rates.
import type { Tx } from '../../core/db/database.js';
import type { Row } from '../../core/tables/table.js';
import type { Part } from '../debts/index.js';

export type { Part };

/** Highest rate first. */
export function taxesOf(tx: Tx, invoice: Row, kind: 'invoice' | 'quote' = 'invoice'): Promise<Part[]> {
  return tx.$queryRaw<Part[]>`
    SELECT rate::text, gross::text, tax::text
    FROM taxes_by_rate(${kind}::text, ${String(invoice.id)}::bigint, ${invoice.prices_include_tax === true})`;
}
