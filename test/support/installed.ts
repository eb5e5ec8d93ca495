// Making Kontor's tables takes longer than most files' tests, so an embedded database passes them on to the next file.
import { openBooks } from '../../src/app/books.js';
import { KONTOR } from '../../src/app/kontor.js';
import { readSettings } from '../../src/app/settings.js';
import { createTestDatabase, type TestDatabase } from './database.js';

/** A database of the test's own on which no Kontor has started. It may hold Kontor's tables already, all empty. */
export function createKontorDatabase(): Promise<TestDatabase> {
  return createTestDatabase(installTables);
}

async function installTables(dataDir: string): Promise<void> {
  const books = await openBooks(readSettings({ DATA_DIR: dataDir }), KONTOR);
  // Each installation then gets its own id and settings.
  await books.prisma.business.deleteMany().finally(books.close);
}
