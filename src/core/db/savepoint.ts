import type { Tx } from './database.js';

let made = 0;

/** Runs `work`, and takes its writes back if it throws or `keep` says no. The transaction goes on either way. */
export async function inSavepoint<T>(
  tx: Tx,
  work: () => Promise<T>,
  keep: (result: T) => boolean = () => true,
): Promise<T> {
  // Savepoints last until the commit, which spares a round trip, so one inside another needs a name of its own.
  const name = `attempt_${++made}`;
  const rollBack = (): Promise<number> => tx.$executeRawUnsafe(`ROLLBACK TO SAVEPOINT ${name}`);
  await tx.$executeRawUnsafe(`SAVEPOINT ${name}`);
  try {
    const result = await work();
    if (!keep(result)) await rollBack();
    return result;
  } catch (error) {
    await rollBack();
    throw error;
  }
}
