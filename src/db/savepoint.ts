import type { Tx } from './database.js';

/** Runs `work`, and takes its writes back if it throws or `keep` says no. The transaction goes on either way. */
export async function inSavepoint<T>(
  tx: Tx,
  work: () => Promise<T>,
  keep: (result: T) => boolean = () => true,
): Promise<T> {
  const rollBack = (): Promise<number> => tx.$executeRaw`ROLLBACK TO SAVEPOINT attempt`;
  await tx.$executeRaw`SAVEPOINT attempt`;
  try {
    const result = await work();
    if (!keep(result)) await rollBack();
    return result;
  } catch (error) {
    await rollBack();
    throw error;
  }
}
