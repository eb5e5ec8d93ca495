// All that an invoice says, as plain values. It is stored at the moment of issue, so that a later change to the
// customer or to the business's details never reaches it.

import type { Tx } from '../../core/db/database.js';
import { storeFile, storeGenerated } from '../../core/files/store.js';
import { languageOf, say } from '../../core/i18n/translate.js';
import type { Attachment } from '../../core/messaging/types.js';
import { runParser } from '../../core/sandbox/run.js';
import type { BooksContext } from '../../core/tables/context.js';
import type { Row, Value } from '../../core/tables/table.js';
import type { InvoiceSettings } from './issuer.js';
import { customerOf, linesOf } from './lookups.js';
import { type Part, taxesOf } from './shares.js';
import { TEXTS } from './texts.js';

export interface Party {
  name: string;
  address: string[];
  taxId?: string;
}

export interface InvoiceSnapshot {
  kind: 'draft' | 'invoice' | 'credit_note';
  locale: string;
  number?: string;
  date: string;
  dueDate?: string;
  serviceFrom: string;
  serviceUntil: string;
  /** The invoice that a credit note cancels, or that an invoice replaces. */
  earlier?: { number: string; date: string };
  seller: Party & { contact?: string; bankDetails?: string; legalNote?: string };
  buyer: Party;
  currency: string;
  pricesIncludeTax: boolean;
  /** A line's amount is net or gross, as its price is. */
  lines: { description: string; quantity: string; unit?: string; price: string; rate: string; amount: string }[];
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
  const table = ctx.catalog.get('invoice');
  const lines = table ? await linesOf(ctx, table, invoice) : [];
  const pricesIncludeTax = invoice.prices_include_tax === true;
  return {
    kind: invoice.status === 'draft' ? 'draft' : 'invoice',
    locale: invoiceLocale(ctx.business.locale, text(invoice.language)),
    number: text(invoice.number),
    date: String(invoice.date),
    dueDate: text(invoice.due_date),
    serviceFrom: String(invoice.service_from ?? invoice.service_until ?? invoice.date),
    serviceUntil: String(invoice.service_until ?? invoice.service_from ?? invoice.date),
    seller: {
      name: issuer?.name ?? '',
      address: addressLines(issuer?.address),
      taxId: text(issuer?.taxId),
      contact: text(issuer?.contact),
      bankDetails: text(issuer?.bankDetails),
      legalNote: text(issuer?.legalNote),
    },
    buyer: buyerOf(await customerOf(ctx, invoice)),
    currency: String(invoice.currency),
    pricesIncludeTax,
    lines: lines.map((line) => ({
      description: String(line.description),
      quantity: String(line.quantity),
      unit: text(line.unit),
      price: String(line.unit_price),
      rate: String(line.tax_rate ?? 0),
      amount: String(pricesIncludeTax ? line.gross_amount : line.net_amount),
    })),
    taxes: await taxesOf(ctx.tx, invoice),
    net: String(invoice.net_amount),
    gross: String(invoice.gross_amount),
    notes: text(invoice.notes),
  };
}

/** One of Kontor's languages, with the business's region for its dates and numbers. */
export function invoiceLocale(businessLocale: string, language: string = languageOf(businessLocale)): string {
  return [language, new Intl.Locale(businessLocale).maximize().region].filter(Boolean).join('-');
}

function buyerOf({ name, address, postal_code: code, city, country, tax_id }: Row): Party {
  // Codes with letters follow the town, as in Britain and Canada, and so do those after a state, as in "Austin, TX".
  const isCodeLast = /^[A-Z]{1,2}\d[A-Z\d]? ?\d[A-Z]/i.test(String(code)) || /[ ,][A-Z]{2,3}$/.test(String(city));
  const town = (isCodeLast ? [city, code] : [code, city]).filter(Boolean).join(' ');
  return { name: String(name), address: [address, town, country].flatMap(addressLines), taxId: text(tax_id) };
}

function addressLines(address: Value | undefined): string[] {
  return String(address ?? '')
    .split('\n')
    .map((line) => line.trim())
    .filter(Boolean);
}

function text(value: Value | undefined): string | undefined {
  return value ? String(value) : undefined;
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

type Transact = <T>(work: (tx: Tx) => Promise<T>) => Promise<T>;

/** Rendered once and kept, so that every copy is the same. `onFirst` commits together with that first copy. */
export async function issuedPdf(
  transact: Transact,
  invoiceId: string,
  onFirst?: (tx: Tx, file: Attachment) => Promise<void>,
): Promise<Attachment> {
  const kept = await transact((tx) => loadSnapshot(tx, invoiceId));
  if (!kept) throw new Error(`Invoice ${invoiceId} has no snapshot.`);
  if (kept.fileId !== null) return { ...fileOf(kept.snapshot), fileId: kept.fileId };
  const bytes = await render(kept.snapshot);
  return transact(async (tx) => {
    const file = await storeFile(tx, null, { ...fileOf(kept.snapshot), bytes });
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
  const bytes = await render(snapshot);
  return transact((tx) => storeGenerated(tx, ownerId, { ...fileOf(snapshot), bytes }));
}

/** In a process of its own, since setting type would keep the webhook waiting. */
function render(snapshot: InvoiceSnapshot): Promise<Uint8Array> {
  return runParser(new URL('./pdf/render.js', import.meta.url), snapshot, { timeoutMs: 60_000 });
}

function fileOf({ kind, locale, number }: InvoiceSnapshot): Omit<Attachment, 'fileId'> {
  const name = [say(locale, TEXTS.pdfTitles[kind]), number].filter(Boolean).join(' ');
  return { name: `${name.replace(/[^\p{L}\d_-]+/gu, '-')}.pdf`, mimeType: 'application/pdf' };
}
