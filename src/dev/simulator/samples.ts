// The sample books, which a feature provides. They are one change in the history, and are removed as one.
import type { SampleBooks } from '../../app/feature.js';
import type { AppContext } from '../../core/actions/action.js';
import type { Tx } from '../../core/db/database.js';

export async function sampleBooks(): Promise<SampleBooks> {
  const { FEATURES } = await import('../../app/kontor.js');
  const [books] = FEATURES.flatMap((feature) => feature.sampleBooks ?? []);
  if (!books) throw new Error('No feature has sample books.');
  return books;
}

/** Undefined while there are none. */
export async function samplesAddedAt(tx: Tx): Promise<Date | undefined> {
  return (await tx.change.findFirst({ where: { action: 'add_samples', undoneById: null } }))?.createdAt;
}

export async function hasSamples(tx: Tx): Promise<boolean> {
  return (await samplesAddedAt(tx)) !== undefined;
}

export async function addSamples(tx: Tx, app: AppContext, ownerIds: number[]): Promise<void> {
  await (await sampleBooks()).add(tx, app, ownerIds);
}

export async function removeSamples(tx: Tx, app: AppContext): Promise<number> {
  return (await sampleBooks()).remove(tx, app);
}
