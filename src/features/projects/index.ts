// Projects, and the tasks, hours and notes that belong to them.
import type { Feature } from '../../app/feature.js';
import { note, project, task, timeEntry } from './tables.js';

export { PROJECT } from './tables.js';

export default { tables: [project, task, timeEntry, note] } satisfies Feature;
