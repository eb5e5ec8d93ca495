// Kept files are records like any other, which gives them rights, history, deletion and undo.

import { phrase } from '../../core/i18n/phrase.js';
import { defineTable, PERSONAL } from '../../core/tables/define.js';

export const document = defineTable({
  key: 'document',
  label: phrase('Document', 'Documento', 'Documento', 'Dokument'),
  description: 'Kept files, such as contracts',
  builtIn: true,
  titleColumn: 'title',
  dateColumn: 'created_at',
  access: PERSONAL,
  columns: [
    { key: 'title', label: phrase('Title', 'Título', 'Título', 'Titel'), type: 'text', required: true },
    // Both are a file's words in the sender's own record, where a model would take them for the sender's.
    {
      key: 'summary',
      label: phrase('Summary', 'Resumen', 'Resumo', 'Inhalt'),
      type: 'text',
      private: true,
      system: true,
    },
    {
      key: 'mentions',
      label: phrase('Mentions', 'Menciona', 'Menciona', 'Nennt'),
      type: 'text',
      private: true,
      system: true,
    },
    { key: 'file', label: phrase('File', 'Archivo', 'Arquivo', 'Datei'), type: 'file', system: true },
  ],
});
