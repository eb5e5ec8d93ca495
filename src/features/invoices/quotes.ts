// A quote gets its number when it first leaves the house, so one that is discarded before leaves no gap.
import { identifier } from '../../core/db/sql.js';
import { writableTable } from '../../core/tables/access.js';
import type { WriteContext } from '../../core/tables/context.js';
import { lockRecord } from '../../core/tables/records.js';
import { builtInColumn, builtInTable, type Catalog, type Row } from '../../core/tables/table.js';
import { drawNumber } from './numbers.js';

const FORMAT = 'Q-{yyyy}-{###}';
/** No invoice number has a colon, so the two never share a series. */
const OWN_SERIES = 'quote:';

/** An owner may have a column `number` of their own on quotes. */
export function quoteNumberKey(catalog: Catalog): string {
  return builtInColumn(builtInTable(catalog, 'quote'), 'number').key;
}

/** The quote's number, which is drawn now if it has none. That is no edit, since undoing it would leave a gap. */
export async function numberQuote(ctx: WriteContext, quote: Row): Promise<string> {
  const key = quoteNumberKey(ctx.catalog);
  if (quote[key]) return String(quote[key]);
  const locked = await lockRecord(ctx, writableTable(ctx.catalog, ctx.actor, 'quote'), String(quote.id));
  if (locked[key]) return String(locked[key]);
  const number = (await drawNumber(ctx.tx, OWN_SERIES + FORMAT, String(locked.date))).slice(OWN_SERIES.length);
  await ctx.tx
    .$executeRaw`UPDATE books.quote SET ${identifier(key)} = ${number} WHERE id = ${String(quote.id)}::bigint`;
  return number;
}
