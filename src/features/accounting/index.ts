// The journal, the reports that an accountant needs, and closing a period.

import type { Feature } from '../../app/feature.js';
import type { TaskAgent } from '../../core/agent/assistant.js';
import { CLOSING_COMMANDS, closePeriod, listClosings, reopenPeriod } from './closing/actions.js';
import { LOCKED_TABLES } from './closing/guards.js';
import { CLOSING_ROUTES } from './closing/routes.js';
import { setAccountingSettings, showAccountingSettings } from './settings/actions.js';
import { SETTINGS_ROUTES } from './settings/routes.js';

const accountant: TaskAgent = {
  name: 'accountant',
  purpose: 'Tax due, profit and loss, journal, closing a period, tax basis.',
  instructions: "You report on a small business's books and close them. Code works out every figure.",
  roles: ['admin'],
  actions: [showAccountingSettings, setAccountingSettings, closePeriod, reopenPeriod, listClosings],
};

export default {
  tableExtensions: LOCKED_TABLES,
  commands: [...CLOSING_COMMANDS],
  agents: () => [accountant],
  routes: [...SETTINGS_ROUTES, ...CLOSING_ROUTES],
} satisfies Feature;
