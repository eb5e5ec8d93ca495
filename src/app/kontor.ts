// What this assistant is. Another one needs only a file like this.

import type { Assistant } from '../core/agent/assistant.js';
import { analyst, bookkeeper, builder, clerk } from '../core/agent/standard-agents.js';
import { COMMANDS } from '../core/agent/standard-commands.js';
import { phrase } from '../core/i18n/phrase.js';
import { liaison } from '../features/connectors/agent.js';
import { documentTable, READER_ACTIONS, reader } from '../features/documents/index.js';
import { biller, owedCommand } from '../features/invoices/agent.js';
import { remindersCommand, scheduler } from '../features/reminders/agent.js';
import { report } from '../features/reports/actions/summary.js';
import { COMMON_ACTIONS } from './common.js';
import { BUILT_IN_TABLES } from './tables.js';

export const KONTOR: Assistant = {
  name: 'Kontor',
  scope: "a small business's back office on WhatsApp: its money, customers, work, notes and other records",
  greeting: phrase(
    'I keep your books. Type or speak what happened (“taxi 18.40”), or ask (“what did I spend this month?”).',
    'Llevo tus cuentas. Escribe o dicta lo que pasó («taxi 18,40») o pregunta («¿cuánto gasté este mes?»).',
    'Eu cuido das suas contas. Escreva ou fale o que aconteceu (“táxi 18,40”) ou pergunte (“quanto gastei este mês?”).',
    'Ich führe deine Bücher. Schreib oder sprich, was war („Taxi 18,40“), oder frag („Was habe ich diesen Monat ausgegeben?“).',
  ),
  agents: [bookkeeper, analyst, biller, scheduler, builder, clerk, liaison],
  tables: [...BUILT_IN_TABLES, documentTable],
  commands: [...COMMANDS, owedCommand, remindersCommand],
  actions: [report, ...READER_ACTIONS, ...COMMON_ACTIONS],
  reader,
};
