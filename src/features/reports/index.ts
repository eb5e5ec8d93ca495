// /report, charts and spreadsheets.
import type { Feature } from '../../app/feature.js';
import { queryWithFiles } from './actions/files.js';
import { report } from './actions/summary.js';
import { reportCommand } from './command.js';

export { nothing, store } from './actions/files.js';
export { readPeriod } from './command.js';
export { PAGE_SIZE } from './workbook.js';

export default {
  actions: [report],
  schedulable: [queryWithFiles, report],
  agentExtensions: [{ agent: 'analyst', actions: [queryWithFiles] }],
  commands: [reportCommand],
  reports: [{ name: 'summary', about: 'money in, out and left, as for "how is this month?"', action: report }],
  console: () => import('./console.js'),
} satisfies Feature;
