// Tells other programs of changes to records, by signed posts.
import type { Feature } from '../../app/feature.js';
import type { AppServices } from '../../app/services.js';
import type { Removal } from '../../core/feature-hooks.js';
import type { PeriodicJob } from '../../core/jobs/periodic.js';
import type { BooksContext } from '../../core/tables/context.js';
import { WEBHOOK_ACTIONS } from './actions.js';
import { WEBHOOK_ROUTES } from './routes.js';

export default {
  actions: WEBHOOK_ACTIONS,
  routes: WEBHOOK_ROUTES,
  jobs: webhookJobs,
  dependents,
  onKeyRevoked: (tx, ownerId) => tx.webhook.deleteMany({ where: { ownerId } }),
} satisfies Feature;

/** Only the host is named, since the rest of an address may be a secret. */
async function dependents({ tx }: BooksContext, { keyId }: Removal): Promise<string[]> {
  const webhooks = keyId ? await tx.webhook.findMany({ where: { ownerId: keyId }, orderBy: { id: 'asc' } }) : [];
  return webhooks.map(({ id, url }) => `This deletes webhook #${id}, to ${new URL(url).host}.`);
}

function webhookJobs(services: AppServices): PeriodicJob[] {
  async function run(stopping: AbortSignal): Promise<void> {
    // Most installations have none, and then never load what posting takes.
    if ((await services.books.prisma.$queryRaw<unknown[]>`SELECT 1 FROM webhook_deliveries LIMIT 1`).length === 0)
      return;
    const { deliverWebhooks } = await import('./deliver.js');
    await deliverWebhooks(services, stopping);
  }
  return [{ name: 'Posting to webhooks', everyMs: services.settings.SWEEP_MS, run }];
}
