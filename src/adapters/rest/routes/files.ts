// Files in and out, and the long work that reads or makes them.
import { z } from 'zod';
import { attachReceipt, getFile, listFiles, storeFile } from '../../../core/files/actions.js';
import type { Attachment } from '../../../core/messaging/types.js';
import { importSpreadsheet, inspectSpreadsheet } from '../../../features/imports/actions.js';
import { optionsInput } from '../../../features/imports/options.js';
import { exportForAccountant } from '../../../features/reports/actions/files.js';
import { cursorParameter, limitParameter, pageAnswer, pageOutput } from '../lists.js';
import { describeFile, fileOutput } from '../outputs.js';
import { bodyOf, defineRoute, idInPath } from '../route.js';
import { recordInPath } from './records.js';

export const FILE_ROUTES = [
  defineRoute({
    id: 'list_files',
    method: 'get',
    path: '/v1/files',
    tag: 'Files',
    summary: 'List stored files, newest first',
    description: "Those of this key. An admin's key that is not narrowed to tables sees everyone's.",
    query: z.strictObject({ limit: limitParameter, cursor: cursorParameter }),
    action: listFiles,
    output: pageOutput(fileOutput),
    present({ data }, call) {
      const { rows, next } = data as { rows: Attachment[]; next: string | null };
      return pageAnswer(call, rows.map(describeFile), next);
    },
  }),
  defineRoute({
    id: 'upload_file',
    method: 'post',
    path: '/v1/files',
    tag: 'Files',
    summary: 'Store a file, such as a receipt or a spreadsheet',
    description:
      "The body is the file's bytes, with their Content-Type. Then attach it as a receipt, put its id in a file column, or import it.",
    query: z.strictObject({ name: z.string().min(1).max(200).describe('Such as receipt.pdf') }),
    takesFile: true,
    action: storeFile,
    request: ({ query, body, header }) => ({
      input: {
        ...query,
        media_type: header('content-type')?.split(';')[0]?.trim() || 'application/octet-stream',
        base64: Buffer.isBuffer(body) ? body.toString('base64') : '',
      },
    }),
    status: 201,
    output: fileOutput,
    present({ files = [] }) {
      const [file] = files.map(describeFile);
      return { json: file, headers: { Location: String(file?.url) } };
    },
  }),
  defineRoute({
    id: 'download_file',
    method: 'get',
    path: '/v1/files/{id}',
    tag: 'Files',
    summary: 'Download a file',
    description: "The id is in a record's file column, or in a job's files.",
    params: idInPath,
    action: getFile,
    present: ({ files }) => ({ file: files?.[0] }),
  }),
  defineRoute({
    id: 'attach_receipt',
    method: 'put',
    path: '/v1/tables/{table}/records/{id}/receipt',
    tag: 'Files',
    summary: 'Make a stored file the receipt of an expense or of revenue',
    params: recordInPath,
    body: bodyOf(attachReceipt, 'table', 'id'),
    example: { file_id: 1 },
    action: attachReceipt,
    needs: '*',
    output: z.object({ table: z.string(), id: z.string(), receipt: z.int() }),
  }),
  defineRoute({
    id: 'import_file',
    method: 'post',
    path: '/v1/imports',
    tag: 'Files',
    summary: 'Import a stored CSV or XLSX file, such as a bank statement',
    description:
      'Lines that an earlier import brought are left out. A dry run reads the file and counts what it would add.',
    body: z.strictObject({
      file_id: z.int32(),
      options: optionsInput
        .omit({ reworded: true, reviewed: true })
        .strict()
        .optional()
        .describe(
          '`into` names the table. If the file leaves another open, the refusal lists the options that answer it',
        ),
    }),
    example: { file_id: 1, options: { into: ['expense'] } },
    action: importSpreadsheet,
    needs: '*',
    preview: inspectSpreadsheet,
    isLong: true,
  }),
  defineRoute({
    id: 'export_for_accountant',
    method: 'post',
    path: '/v1/exports',
    tag: 'Files',
    summary: "Make a period's workbook (profit, tax, records) and an archive of its receipts, for an accountant",
    body: bodyOf(exportForAccountant),
    example: { period: 'last_quarter' },
    action: exportForAccountant,
    isLong: true,
  }),
];
