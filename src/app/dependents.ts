// What a removal would stop, for the callers that show no proposal: the command line and the console.
import { type DryRun, dryRun } from '../core/actions/runner.js';
import type { Actor } from '../core/auth/actor.js';
import type { Dependents } from '../core/feature-hooks.js';
import type { Books } from './books.js';

/** Empty for a request that is refused, which its real run then says. */
export async function previewDependents(books: Books, actor: Actor, action: string, input: unknown): Promise<string[]> {
  const result = await books.pass(actor, (tx, app) => dryRun(tx, app, actor, { action, input, at: Date.now() }));
  return result.status === 'done' ? ((result.data as DryRun).data as Dependents).dependents : [];
}
