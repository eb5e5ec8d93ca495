// Prints the SQL that the migrations lack to match the Prisma schema: a draft of the next migration.
import { createEmbeddedDatabase } from '../test/support/database.js';
import { schemaDiff } from './schema-diff.js';

const scratch = await createEmbeddedDatabase();
try {
  const sql = await schemaDiff((await scratch.open()).connection);
  if (sql) process.stdout.write(sql);
  else console.error('The migrations match the schema.');
} finally {
  await scratch.drop();
}
