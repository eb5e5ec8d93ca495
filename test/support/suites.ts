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

/** They are about how the books are stored, so they run on the embedded database too, with the peers. */
export const OF_STORAGE = [
  'test/compatibility/upgrade.test.ts',
  'test/ops/backup/backup.test.ts',
  'test/ops/backup/daily.test.ts',
];

/** `npm test` leaves them to `test:real` to stay under five minutes. Set SLOW=1 to run them on the embedded database. */
export const SLOW = [
  ...OF_STORAGE,
  'test/adapters/console/money.test.ts',
  'test/adapters/rest/keys.test.ts',
  'test/core/agent/careless.test.ts',
  'test/core/agent/surplus.test.ts',
  'test/core/agent/tokens.test.ts',
  'test/core/auth/people.test.ts',
  'test/core/messaging/recordings.test.ts',
  'test/features/banking/any-order.test.ts',
  'test/features/banking/statements.test.ts',
  'test/features/connectors/gateway/rules.test.ts',
  'test/features/connectors/jobs/jobs.test.ts',
  'test/features/connectors/ready/chat.test.ts',
  'test/features/customer-chat/conversation.test.ts',
  'test/features/customer-chat/sending.test.ts',
  'test/features/documents/booking.test.ts',
  'test/features/imports/reading.test.ts',
  'test/features/reports/chat.test.ts',
  'test/ops/doctor/doctor.test.ts',
];
