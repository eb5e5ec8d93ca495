// Reminders, reports that are sent later or repeatedly, and recurring expenses and invoices.
import type { Feature } from '../../app/feature.js';
import { sql } from '../../core/db/sql.js';
import { say } from '../../core/i18n/translate.js';
import { remindersCommand, schedulerFor } from './agent.js';
import { cancelAnySchedule } from './cancel-any.js';
import { reminderJob } from './due.js';
import { recurringCommand } from './recurring/list.js';
import { bookRecurringExpense, draftRecurringInvoice } from './recurring/run.js';
import { TEXTS } from './texts.js';

const SWEEPS_PER_RUN = 5;

export default {
  actions: [cancelAnySchedule, bookRecurringExpense, draftRecurringInvoice],
  agents: (features) => [schedulerFor(features.flatMap(({ schedulable = [] }) => schedulable))],
  commands: [remindersCommand, recurringCommand],
  console: () => import('./console.js'),
  jobs({ assistant: { agents, chores }, books, settings }) {
    // An assistant whose `chores` are an empty list does nothing by the clock.
    const isOn = agents.some(({ name }) => name === 'scheduler') && chores?.length !== 0;
    return isOn ? [reminderJob(books.prisma, settings.SWEEP_MS * SWEEPS_PER_RUN)] : [];
  },
  async dependents({ tx, actor }, { table }) {
    if (!table) return [];
    const reports = await tx.$queryRaw<{ title: string }[]>`
      SELECT title FROM schedules WHERE wish->'input'->>'table' = ${table} ORDER BY id`;
    return reports.map(({ title }) => say(actor.locale, TEXTS.schedules.needsTable, { title }));
  },
  personalData: {
    entries: (userId) => sql`
      SELECT created_at, 'reminder', id::text,
        json_build_object('title', title, 'instruction', instruction, 'request', wish, 'due_at', due_at)
      FROM schedules WHERE user_id = ${userId}`,
    async erase(tx, userId) {
      // The history quotes a reminder in full. One that an admin ended is known by its title, the first line of its card.
      await tx.$executeRaw`
        WITH own AS (SELECT id, summary FROM changes WHERE actor_id = ${userId} AND action ~ '^(schedule_.*|cancel_schedules|(change|stop)_recurring)$')
        UPDATE changes SET summary = NULL WHERE id IN (SELECT id FROM own)
          OR action = 'cancel_any_schedule' AND summary IN (SELECT split_part(summary, chr(10), 1) FROM own)`;
      return { reminders: await tx.$executeRaw`DELETE FROM schedules WHERE user_id = ${userId}` };
    },
  },
} satisfies Feature;
