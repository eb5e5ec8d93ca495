// Files in and out.
import { z } from 'zod';
import { getFile, listFiles, storeFile } from '../../../core/files/actions.js';
import type { Attachment } from '../../../core/messaging/types.js';
import { cursorParameter, limitParameter, pageAnswer, pageOutput } from '../lists.js';
import { describeFile, fileOutput } from '../outputs.js';
import { defineRoute, idInPath } from '../route.js';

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
];
