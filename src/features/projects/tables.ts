import { phrase } from '../../core/i18n/phrase.js';
import { DATE, DESCRIPTION, DUE_DATE, NAME, NOTES, option, STATUS } from '../../core/tables/common-columns.js';
import { defineTable, PERSONAL, SHARED } from '../../core/tables/define.js';
import type { Column } from '../../core/tables/table.js';
import { CUSTOMER } from '../customers/index.js';

export const PROJECT: Column = {
  key: 'project',
  label: phrase('Project', 'Proyecto', 'Projeto', 'Projekt'),
  type: 'reference',
  references: 'project',
};

const OPEN_OR_DONE = {
  ...STATUS,
  default: 'open',
  options: [
    option('open', 'Open', 'Abierto', 'Em aberto', 'Offen'),
    option('done', 'Done', 'Terminado', 'Concluído', 'Erledigt'),
  ],
};

export const project = defineTable({
  key: 'project',
  label: PROJECT.label,
  description: 'Jobs that money, time and tasks belong to',
  builtIn: true,
  titleColumn: 'name',
  dateColumn: 'created_at',
  access: SHARED,
  columns: [NAME, CUSTOMER, OPEN_OR_DONE, DUE_DATE, NOTES],
});

export const task = defineTable({
  key: 'task',
  label: phrase('Task', 'Tarea', 'Tarefa', 'Aufgabe'),
  description: 'Things to do',
  builtIn: true,
  titleColumn: 'title',
  dateColumn: 'due_date',
  access: SHARED,
  columns: [
    { key: 'title', label: phrase('Title', 'Título', 'Título', 'Titel'), type: 'text', required: true },
    { key: 'assignee', label: phrase('Assignee', 'Responsable', 'Responsável', 'Zuständig'), type: 'person' },
    DUE_DATE,
    OPEN_OR_DONE,
    PROJECT,
    NOTES,
  ],
});

export const timeEntry = defineTable({
  key: 'time_entry',
  label: phrase('Time entry', 'Registro de horas', 'Registro de horas', 'Zeiteintrag'),
  description: 'Hours worked',
  builtIn: true,
  titleColumn: 'description',
  dateColumn: 'date',
  access: PERSONAL,
  columns: [
    DESCRIPTION,
    { key: 'hours', label: phrase('Hours', 'Horas', 'Horas', 'Stunden'), type: 'decimal', unit: 'h', required: true },
    DATE,
    PROJECT,
    CUSTOMER,
  ],
});

export const note = defineTable({
  key: 'note',
  label: phrase('Note', 'Nota', 'Nota', 'Notiz'),
  description: 'Free notes',
  builtIn: true,
  titleColumn: 'text',
  dateColumn: 'date',
  access: PERSONAL,
  columns: [
    { key: 'text', label: phrase('Text', 'Texto', 'Texto', 'Text'), type: 'text', required: true },
    DATE,
    PROJECT,
    CUSTOMER,
  ],
});
