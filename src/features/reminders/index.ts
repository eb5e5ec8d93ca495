// Reminders, and reports that are sent later or repeatedly.
import type { Feature } from '../../app/feature.js';
import { sql } from '../../core/db/sql.js';
import { remindersCommand, schedulerFor } from './agent.js';
import { cancelAnySchedule } from './cancel-any.js';
import { reminderJob } from './due.js';

const SWEEPS_PER_RUN = 5;

export default {
  actions: [cancelAnySchedule],
  agents: (features) => [schedulerFor(features.flatMap(({ schedulable = [] }) => schedulable))],
  commands: [remindersCommand],
  console: () => import('./console.js'),
  jobs({ assistant: { agents, chores }, books, settings }) {
    // An assistant whose `chores` are an empty list does nothing by the clock.
    const isOn = agents.some(({ name }) => name === 'scheduler') && chores?.length !== 0;
    return isOn ? [reminderJob(books.prisma, settings.SWEEP_MS * SWEEPS_PER_RUN)] : [];
  },
  personalData: {
    entries: (userId) => sql`
      SELECT created_at, 'reminder', id::text,
        json_build_object('title', title, 'instruction', instruction, 'request', wish, 'due_at', due_at)
      FROM schedules WHERE user_id = ${userId}`,
    async erase(tx, userId) {
      // The history quotes a reminder in full, and does not say whose reminder an admin has ended.
      await tx.$executeRaw`
        UPDATE changes SET summary = NULL
        WHERE actor_id = ${userId} AND action ~ '^(schedule_.*|cancel_schedules)$' OR action = 'cancel_any_schedule'`;
      return { reminders: await tx.$executeRaw`DELETE FROM schedules WHERE user_id = ${userId}` };
    },
  },
} satisfies Feature;
