// /report, charts, spreadsheets, and the files for an accountant.
import type { Feature } from '../../app/feature.js';
import { exportForAccountant, queryWithFiles } from './actions/files.js';
import { report } from './actions/summary.js';
import { reportCommand } from './command.js';
import { REPORT_ROUTES } from './routes.js';

export { readPeriod } from './command.js';

export default {
  actions: [report],
  schedulable: [queryWithFiles, exportForAccountant, report],
  agentExtensions: [{ agent: 'analyst', actions: [queryWithFiles, exportForAccountant] }],
  commands: [reportCommand],
  reports: [{ name: 'summary', about: 'money in, out and left, as for "how is this month?"', action: report }],
  routes: REPORT_ROUTES,
  console: () => import('./console.js'),
} satisfies Feature;
