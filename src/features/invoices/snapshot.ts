// All that an invoice says, as plain values. It is stored at the moment of issue, so that a later change to the
// customer or to the business's details never reaches it.

import type { Tx } from '../../core/db/database.js';
import { storeFile, storeGenerated } from '../../core/files/store.js';
import { languageOf, say } from '../../core/i18n/translate.js';
import type { Attachment } from '../../core/messaging/types.js';
import { Refusal } from '../../core/refusal.js';
import { readableTable } from '../../core/tables/access.js';
import type { BooksContext, WriteContext } from '../../core/tables/context.js';
import { readRow } from '../../core/tables/rows.js';
import { builtInTable, type Row } from '../../core/tables/table.js';
import { languageOfCustomer } from '../customers/index.js';
import { type InvoiceSettings, readIssuer } from './issuer.js';
import { customerOf, linesOf } from './lookups.js';
import { type Party, partiesOf, type Seller, text } from './parties.js';
import { checkPrintable } from './pdf/fonts.js';
import { pdfFile, type Transact, typeset } from './pdf/typeset.js';
import { numberQuote, quoteNumberKey } from './quotes.js';
import { type Part, taxesOf } from './shares.js';
import { TAX_CATEGORIES, type TaxCategory, taxCategoryOf } from './tax-category.js';
import { TEXTS } from './texts.js';
import { titleOf } from './wording.js';

const TYPESETTER = new URL('./pdf/render.js', import.meta.url);

/** Its amount is net or gross, as its price is. */
export interface InvoiceLine {
  description: string;
  quantity: string;
  unit?: string;
  price: string;
  rate: string;
  amount: string;
  taxCategory?: TaxCategory;
  taxReason?: string;
}

export interface InvoiceSnapshot {
  kind: 'draft' | 'invoice' | 'credit_note' | 'quote';
  locale: string;
  number?: string;
  date: string;
  dueDate?: string;
  serviceFrom: string;
  serviceUntil: string;
  /** The invoice that a credit note cancels, or that an invoice replaces. */
  earlier?: { number: string; date: string };
  /** What a quote is for. */
  subject?: string;
  seller: Seller;
  buyer: Party;
  currency: string;
  pricesIncludeTax: boolean;
  lines: InvoiceLine[];
  taxes: Part[];
  net: string;
  gross: string;
  /** The deposits that it deducts, with the tax that each carried. */
  deposits?: Record<'date' | 'gross' | 'tax' | 'rate', string>[];
  /** Other credit that it deducts, such as what was paid on the invoice that it replaces. */
  paid?: string;
  notes?: string;
}

export async function snapshotOf(
  ctx: BooksContext,
  invoice: Row,
  issuer: InvoiceSettings | null,
): Promise<InvoiceSnapshot> {
  return {
    kind: invoice.status === 'draft' ? 'draft' : 'invoice',
    number: text(invoice.number),
    dueDate: text(invoice.due_date),
    serviceFrom: String(invoice.service_from ?? invoice.service_until ?? invoice.date),
    serviceUntil: String(invoice.service_until ?? invoice.service_from ?? invoice.date),
    ...(await contentOf(
      ctx,
      'invoice',
      invoice,
      issuer,
      invoice.language ? invoiceLocale(ctx.business.locale, String(invoice.language)) : undefined,
    )),
    notes: text(invoice.notes),
  };
}

/**
 * A quote can still change, so this is made anew for each PDF and not stored. It draws the quote's number, unless the
 * actor may only read.
 */
export async function quoteSnapshot(ctx: WriteContext, id: string, locale?: string): Promise<InvoiceSnapshot> {
  const { actor, catalog } = ctx;
  const table = readableTable(catalog, actor, 'quote');
  const quote = await readRow(ctx, table, 'read', id);
  if (!quote)
    throw Refusal.plain(
      'not_found',
      say(actor.locale, TEXTS.drafts.noneFits, { what: say(actor.locale, table.label) }),
    );
  const issuer = await readIssuer(ctx.tx);
  if (!issuer) throw Refusal.plain('invalid', say(actor.locale, TEXTS.details.noName));
  const content = await contentOf(ctx, 'quote', quote, issuer, locale);
  const subject = text(quote.description);
  await checkPrintable([content, subject], ctx);
  const mayNumber = await readRow(ctx, table, 'write', id);
  const number = mayNumber ? await numberQuote(ctx, quote) : text(quote[quoteNumberKey(catalog)]);
  return { kind: 'quote', ...content, number, subject, serviceFrom: content.date, serviceUntil: content.date };
}

async function contentOf(
  ctx: BooksContext,
  kind: 'invoice' | 'quote',
  document: Row,
  issuer: InvoiceSettings | null,
  chosenLocale?: string,
): Promise<Omit<InvoiceSnapshot, 'kind' | 'serviceFrom' | 'serviceUntil'>> {
  const customer = await customerOf(ctx, document);
  const locale = chosenLocale ?? invoiceLocale(ctx.business.locale, languageOfCustomer(ctx.catalog, customer));
  const pricesIncludeTax = document.prices_include_tax === true;
  const lines = (await linesOf(ctx, builtInTable(ctx.catalog, kind), document)).map((line) => {
    const { tax_category, tax_reason } = taxCategoryOf(builtInTable(ctx.catalog, `${kind}_line`), line);
    return {
      description: String(line.description),
      quantity: String(line.quantity),
      unit: text(line.unit),
      price: String(line.unit_price),
      rate: String(line.tax_rate ?? 0),
      amount: String(pricesIncludeTax ? line.gross_amount : line.net_amount),
      taxCategory: TAX_CATEGORIES.find((key) => key === tax_category),
      taxReason: text(tax_reason),
    };
  });
  return {
    locale,
    date: String(document.date),
    ...partiesOf(issuer, customer, locale),
    currency: String(document.currency),
    pricesIncludeTax,
    lines,
    taxes: await taxesOf(ctx.tx, document, kind),
    net: String(document.net_amount),
    gross: String(document.gross_amount),
  };
}

/** One of Kontor's languages, with the business's region for its dates and numbers. */
export function invoiceLocale(businessLocale: string, language: string = languageOf(businessLocale)): string {
  return [language, new Intl.Locale(businessLocale).maximize().region].filter(Boolean).join('-');
}

export async function saveSnapshot(tx: Tx, invoice: Row, snapshot: InvoiceSnapshot): Promise<void> {
  await tx.$executeRaw`
    INSERT INTO invoice_papers (invoice_id, content) VALUES (${String(invoice.id)}::bigint, ${JSON.stringify(snapshot)}::json)`;
}

export async function loadSnapshot(
  tx: Tx,
  invoiceId: string,
): Promise<{ snapshot: InvoiceSnapshot; fileId: number | null } | undefined> {
  const kept = await tx.invoicePaper.findUnique({ where: { invoiceId: BigInt(invoiceId) } });
  return kept ? { snapshot: kept.content as unknown as InvoiceSnapshot, fileId: kept.fileId } : undefined;
}

/** The issued PDF, if it has been rendered. */
export async function keptPdf(tx: Tx, invoiceId: string): Promise<Attachment | undefined> {
  const kept = await loadSnapshot(tx, invoiceId);
  return kept?.fileId ? { ...pdfFile(titleOf(kept.snapshot)), fileId: kept.fileId } : undefined;
}

/** Rendered once and kept, so that every copy is the same. `onFirst` commits together with that first copy. */
export async function issuedPdf(
  transact: Transact,
  invoiceId: string,
  onFirst?: (tx: Tx, file: Attachment) => Promise<void>,
): Promise<Attachment> {
  const kept = await transact((tx) => loadSnapshot(tx, invoiceId));
  if (!kept) throw new Error(`Invoice ${invoiceId} has no snapshot.`);
  if (kept.fileId !== null) return { ...pdfFile(titleOf(kept.snapshot)), fileId: kept.fileId };
  const bytes = await typeset(transact, TYPESETTER, kept.snapshot);
  return transact(async (tx) => {
    const file = await storeFile(tx, null, { ...pdfFile(titleOf(kept.snapshot)), bytes });
    const where = { invoiceId: BigInt(invoiceId), fileId: null };
    const { count } = await tx.invoicePaper.updateMany({ where, data: { fileId: file.fileId } });
    if (count > 0) await onFirst?.(tx, file);
    return file;
  });
}

export async function previewPdf(
  transact: Transact,
  snapshot: InvoiceSnapshot,
  ownerId: number | null,
): Promise<Attachment> {
  const bytes = await typeset(transact, TYPESETTER, snapshot);
  return transact((tx) => storeGenerated(tx, ownerId, { ...pdfFile(titleOf(snapshot)), bytes }));
}
