// A customer answers the quote that they were sent, and not what it has been changed to since.
import { hash } from 'node:crypto';
import { type BooksContext, forWriting } from '../../core/tables/context.js';
import { recordChange } from '../../core/tables/history.js';
import { readLines, readRow, updateRow } from '../../core/tables/rows.js';
import { builtInTable, type Row } from '../../core/tables/table.js';
import type { Letter } from './letters.js';

export type QuoteOutcome = 'accepted' | 'declined' | 'repeated' | 'changed' | 'closed';

/** Stands for who is offered what, at which price. */
export async function versionOf(ctx: BooksContext, quote: Row): Promise<string> {
  const lines = await readLines(ctx, builtInTable(ctx.catalog, 'quote'), 'read', quote);
  const offered = lines.map(([, line]) => [line.description, line.quantity, line.unit, line.gross_amount]);
  return hash('sha256', JSON.stringify([quote.customer, quote.currency, quote.gross_amount, offered]));
}

/** The letter's quote, locked, unless it has been changed or deleted. */
export async function currentQuote(ctx: BooksContext, { record }: Letter): Promise<Row | undefined> {
  const quote = record && (await readRow(ctx, builtInTable(ctx.catalog, 'quote'), 'write', record.id));
  return quote && (await versionOf(ctx, quote)) === record.version ? quote : undefined;
}

/** Only an open quote takes an answer. The history names the customer and their message. */
export async function answerQuote(
  books: BooksContext,
  letter: Letter,
  status: 'accepted' | 'declined',
  messageId: string,
): Promise<QuoteOutcome> {
  const quote = await currentQuote(books, letter);
  if (!quote) return 'changed';
  if (quote.status === status) return 'repeated';
  if (quote.status !== 'open' || quote.invoice) return 'closed';
  const ctx = forWriting({ ...books, actor: { ...books.actor, name: String(letter.blanks.name) } });
  await updateRow(ctx, builtInTable(ctx.catalog, 'quote'), quote, { status });
  await recordChange(ctx, { action: 'answer_quote', messageId });
  return status;
}
