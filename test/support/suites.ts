/** They start the program or a database from nothing, again and again, so they run once, with the peers. */
export const WITH_PROCESSES = [
  'test/adapters/cli/program.test.ts',
  'test/app/features.test.ts',
  'test/compatibility/package.test.ts',
  'test/core/db/process.test.ts',
  'test/dev/eval/given.test.ts',
  'test/dev/eval/run.test.ts',
  'test/features/bills/e-invoices.test.ts',
];

/** Slow on the embedded database, where they run with the peers so that `npm test` stays short. `test:real` runs them too. */
export const SLOW = [
  'test/compatibility/upgrade.test.ts',
  'test/features/banking/statements.test.ts',
  'test/features/connectors/jobs/jobs.test.ts',
  'test/features/customer-chat/conversation.test.ts',
  'test/features/customer-chat/sending.test.ts',
  'test/features/documents/booking.test.ts',
  'test/features/reports/chat.test.ts',
  'test/ops/backup/backup.test.ts',
  'test/ops/backup/daily.test.ts',
  'test/ops/doctor/doctor.test.ts',
];
