import { fileName, gather } from '../../core/export/files.js';
import { sheetRows } from '../../core/export/sheet.js';
import { writeWorkbook, XLSX_TYPE } from '../../core/export/xlsx.js';
import type { NewFile } from '../../core/files/store.js';
import { say } from '../../core/i18n/translate.js';
import { type QueryPage, readPages } from '../../core/query/pages.js';
import type { Query } from '../../core/query/schema.js';
import type { QueryContext } from '../../core/query/source.js';

/** Small enough that reading or writing one keeps a webhook waiting for only a moment. */
export const PAGE_SIZE = 500;

/** All that a query finds, as one sheet. */
export async function exportQuery(
  ctx: QueryContext,
  query: Query,
): Promise<{ file: NewFile; subject: string[]; count: number }> {
  const { locale } = ctx.actor;
  let subject: string[] = [];
  let count = 0;
  async function* counted(): AsyncGenerator<QueryPage> {
    for await (const page of readPages(ctx, query, { size: PAGE_SIZE, withPrivate: true })) {
      subject = page.subject;
      count += page.rows.length;
      yield page;
    }
  }
  const name = say(locale, ctx.catalog.get(query.table)?.label ?? query.table);
  const bytes = await gather(writeWorkbook([{ name, isList: true, rows: sheetRows(counted(), locale) }]), locale);
  return { file: { name: fileName(subject.slice(0, 2), 'xlsx'), mimeType: XLSX_TYPE, bytes }, subject, count };
}
