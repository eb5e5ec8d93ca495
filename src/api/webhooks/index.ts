import type { Parts } from '../../app/parts.js';
import type { PeriodicJob } from '../../jobs/periodic.js';

export function webhookJobs(parts: Parts): PeriodicJob[] {
  async function run(stopping: AbortSignal): Promise<void> {
    // Most installations have none, and then never load what posting takes.
    if ((await parts.books.prisma.$queryRaw<unknown[]>`SELECT 1 FROM webhook_deliveries LIMIT 1`).length === 0) return;
    const { deliverWebhooks } = await import('./deliver.js');
    await deliverWebhooks(parts, stopping);
  }
  return [{ name: 'Posting to webhooks', everyMs: parts.settings.SWEEP_MS, run }];
}
