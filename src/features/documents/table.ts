// Kept files are records like any other, which gives them rights, history, deletion and undo.

import { defineTable, PERSONAL } from '../../core/tables/define.js';
import { TEXTS } from './texts.js';

export const document = defineTable({
  key: 'document',
  label: TEXTS.tables.document,
  description: 'Kept files, such as contracts',
  builtIn: true,
  titleColumn: 'title',
  dateColumn: 'created_at',
  access: PERSONAL,
  columns: [
    { key: 'title', label: TEXTS.columns.title, type: 'text', required: true },
    // Both are a file's words in the sender's own record, where a model would take them for the sender's.
    { key: 'summary', label: TEXTS.columns.summary, type: 'text', private: true, system: true },
    { key: 'mentions', label: TEXTS.columns.mentions, type: 'text', private: true, system: true },
    { key: 'file', label: TEXTS.columns.file, type: 'file', system: true },
  ],
});
