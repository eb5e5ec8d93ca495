// The shapes that several routes answer with.
import { type ZodObject, type ZodType, z } from 'zod';
import type { Done, Refused } from '../../core/actions/action.js';
import { say } from '../../core/i18n/translate.js';
import type { Attachment } from '../../core/messaging/types.js';
import { liveColumns } from '../../core/tables/access.js';
import type { Catalog, Column, Table } from '../../core/tables/table.js';
import { describeProblem, problemOutput } from './problems.js';

export const anyRecord = z
  .record(z.string(), z.unknown())
  .describe('Values by column. Decimals are strings, dates are YYYY-MM-DD and time stamps ISO 8601');

export const fileOutput = z.object({ id: z.int(), name: z.string(), media_type: z.string(), url: z.string() });

export const progressOutput = z.object({
  id: z.guid(),
  state: z
    .enum(['waiting', 'running', 'done', 'refused', 'declined', 'expired', 'failed'])
    .describe('Ask again while it is waiting, for an admin, or running'),
  status_url: z.string(),
  result: z.unknown().optional().describe('Once it is done'),
  change_id: z.int().optional().describe('Once it is done, if it can be undone'),
  files: z.array(fileOutput).optional(),
  error: problemOutput.optional().describe('Why it was refused'),
});
export type Progress = z.infer<typeof progressOutput>;

export const dryRunOutput = z.object({
  dry_run: z.literal(true),
  needs_approval: z.boolean().describe('Whether the real request would wait for an admin'),
  summary: z.string(),
  result: z.unknown().optional().describe('New ids in it are not kept for the real request'),
  changes: z.array(
    z.object({ table: z.string(), id: z.string(), before: anyRecord.nullable(), after: anyRecord.nullable() }),
  ),
});

export function describeFile({ fileId: id, name, mimeType }: Attachment): z.infer<typeof fileOutput> {
  return { id, name, media_type: mimeType, url: `/v1/files/${id}` };
}

export function describeProgress(
  kind: 'approvals' | 'jobs',
  { id, state, result }: Pick<Progress, 'id' | 'state'> & { result?: Done | Refused },
): Progress {
  const progress = { id, state, status_url: `/v1/${kind}/${id}` };
  if (result?.status !== 'done') return { ...progress, error: result && describeProblem(result) };
  return { ...progress, result: result.data, change_id: result.changeId, files: result.files?.map(describeFile) };
}

/** Only the key is sure to be there, since a request may choose its fields. */
export function recordOutput(catalog: Catalog, table: Table, locale: string): ZodObject {
  const fields = liveColumns(table).map((column) => {
    const type = valueOutput(catalog, table, column);
    const link = column.references && `The id of a record of ${column.references}`;
    const words = [say(locale, column.label), column.description, column.unit, link].filter(Boolean).join('; ');
    return [column.key, (table.primaryKey.includes(column.key) ? type : type.nullable().optional()).describe(words)];
  });
  const lines = catalog.get(table.lines?.table ?? '');
  if (lines) fields.push(['lines', z.array(anyRecord).optional().describe(`Of ${lines.key}, when it is read alone`)]);
  return z.object(Object.fromEntries(fields));
}

function valueOutput(catalog: Catalog, table: Table, { type, references, options }: Column): ZodType {
  if (type === 'boolean') return z.boolean();
  if (type === 'choice' && options && !table.attached) return z.enum(options.map(({ key }) => key));
  if (!['integer', 'reference', 'person', 'file'].includes(type)) return z.string();
  // Another system's key may be text, and a number of more than 15 digits travels as text.
  return table.attached || catalog.get(references ?? '')?.attached ? z.union([z.number(), z.string()]) : z.int();
}
