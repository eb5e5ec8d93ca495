import type { AppServices } from '../../app/services.js';
import type { PeriodicJob } from '../../core/jobs/periodic.js';
import { hasProgress, reportProgress } from './progress.js';
import { remindOnSchedule } from './schedule.js';
import { ownBooks } from './staff.js';

const SWEEPS_PER_RUN = 5;
/** Between two looks at all that is overdue: five minutes by default. */
const SWEEPS_PER_SCHEDULE = 300;
/** How long "delivered" waits for "read": a minute by default. */
const SWEEPS_TO_SETTLE = 60;

export function customerJobs({ books, settings: { SWEEP_MS } }: AppServices): PeriodicJob[] {
  const db = books.prisma;
  const [everyMs, holdMs] = [SWEEP_MS * SWEEPS_PER_RUN, SWEEP_MS * SWEEPS_PER_SCHEDULE];
  return [
    {
      name: 'Following messages to customers',
      everyMs,
      async run() {
        if (!(await hasProgress(db))) return;
        const app = await books.appContext();
        await db.$transaction((tx) => reportProgress(tx, app, SWEEP_MS * SWEEPS_TO_SETTLE));
      },
    },
    {
      name: 'Reminding customers',
      everyMs,
      waits: [{ table: 'reminder_schedule', maxMs: holdMs }],
      async run(stopping) {
        if ((await db.reminderSchedule.count()) === 0) return;
        const app = await books.appContext();
        await remindOnSchedule((work) => db.$transaction((tx) => work(ownBooks(tx, app))), holdMs, stopping);
      },
    },
  ];
}
