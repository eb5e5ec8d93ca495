// The journal, the reports that an accountant needs, and closing a period.

import type { Feature } from '../../app/feature.js';
import type { TaskAgent } from '../../core/agent/assistant.js';
import { ROLES } from '../../core/auth/actor.js';
import { exportForAccountant } from './accountant/action.js';
import { ACCOUNTANT_ROUTES } from './accountant/routes.js';
import { CLOSING_COMMANDS, closePeriod, listClosings, reopenPeriod } from './closing/actions.js';
import { LOCKED_TABLES } from './closing/guards.js';
import { CLOSING_ROUTES } from './closing/routes.js';
import { listJournalAccounts, openJournal, readJournal } from './journal/actions.js';
import { JOURNAL_ROUTES } from './journal/routes.js';
import { REPORT_COMMANDS, REPORT_ROUTES, REPORTS } from './reports/index.js';
import { setAccountingSettings, showAccountingSettings } from './settings/actions.js';
import { SETTINGS_ROUTES } from './settings/routes.js';

const accountant: TaskAgent = {
  name: 'accountant',
  purpose: 'Tax due, profit and loss, closing a period, tax basis.',
  instructions: "You report on a small business's books and close them. Code works out every figure.",
  roles: ROLES,
  actions: [...REPORTS, showAccountingSettings, setAccountingSettings, closePeriod, reopenPeriod, listClosings],
};

export default {
  tableExtensions: LOCKED_TABLES,
  commands: [...REPORT_COMMANDS, ...CLOSING_COMMANDS],
  actions: [openJournal, readJournal, listJournalAccounts],
  schedulable: [exportForAccountant, ...REPORTS],
  agentExtensions: [{ agent: 'analyst', actions: [exportForAccountant] }],
  agents: () => [accountant],
  routes: [...REPORT_ROUTES, ...JOURNAL_ROUTES, ...ACCOUNTANT_ROUTES, ...SETTINGS_ROUTES, ...CLOSING_ROUTES],
  console: () => import('./console.js'),
} satisfies Feature;
