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
