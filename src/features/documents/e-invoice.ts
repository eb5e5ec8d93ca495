// An e-invoice in chat. Code reads it, so no model is asked.
import type { ReaderContext, Reading, SentFile } from '../../core/agent/reader.js';
import { Refusal } from '../../core/refusal.js';
import { identityOf } from '../../core/tables/table.js';
import { bookEInvoice, containerOf, findEInvoice } from '../bills/index.js';
import type { Format } from './kinds.js';

/** Undefined for any other file. One that cannot be used is kept as a document, and the reply says why. */
export async function readAsEInvoice(
  { actor, app, signal }: ReaderContext,
  { bytes, caption }: SentFile,
  store: (format: Format) => Promise<{ id: number; name: string }>,
): Promise<Reading | undefined> {
  const container = containerOf(bytes);
  if (!container || ![...app.catalog.values()].some((table) => identityOf(table) === 'supplier_bill')) return undefined;
  const invoice = await findEInvoice(bytes, { locale: actor.locale, signal }).catch((error) => {
    if (error instanceof Refusal) return error;
    throw error;
  });
  if (!invoice) return undefined;
  const { id, name } = await store({ ...container, kind: container.extension === 'pdf' ? 'pdf' : 'text' });
  if (invoice instanceof Refusal) {
    const wishes = [{ action: 'keep_document', input: { file_id: id, title: name } }];
    return { fileId: id, wishes, remark: invoice.message };
  }
  const wishes = [{ action: bookEInvoice.name, input: { file_id: id, invoice } }];
  return { fileId: id, wishes, task: caption ? {} : undefined };
}
