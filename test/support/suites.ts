/** They start the program or a database from nothing, again and again, and never use a Postgres server. */
export const WITH_PROCESSES = [
  'test/adapters/cli/program.test.ts',
  'test/core/db/process.test.ts',
  'test/dev/eval/run.test.ts',
];
