// Prometheus metrics. They are read from Postgres at each scrape, so any web process speaks for all workers, and
// no counter starts again with a process. No label names a person.
import { stat } from 'node:fs/promises';
import { Counter, Gauge, Registry } from 'prom-client';
import type { AppServices } from '../../app/services.js';
import { isOutage } from '../../core/db/errors.js';
import { dailyBackups } from '../backup/daily.js';

/** Each query gives a `value`, and its other columns are labels. A name that ends in `_total` is a counter. */
const METRICS: [name: string, help: string, sql: string][] = [
  [
    'messages',
    'Incoming messages that are not done.',
    `SELECT state, count(id) AS value FROM unnest('{waiting,parked,failed}'::text[]) state LEFT JOIN (
       SELECT id, state FROM inbox WHERE state IN ('waiting', 'parked') AND kind = 'message'
       UNION ALL SELECT id, state FROM inbox WHERE state = 'failed') open USING (state) GROUP BY 1`,
  ],
  [
    'replies',
    'Outgoing messages that are not sent.',
    `SELECT state, count(id) AS value FROM unnest('{queued,sending,held,failed}'::text[]) state LEFT JOIN (
       SELECT id, state FROM outbox WHERE state IN ('queued', 'sending', 'held')
       UNION ALL SELECT id, state FROM outbox WHERE state = 'failed') open USING (state) GROUP BY 1`,
  ],
  [
    'backlog_seconds',
    'How long the oldest work that could be done has been due.',
    'SELECT coalesce(extract(epoch FROM now() - min(due_at)), 0) AS value FROM due_work',
  ],
  [
    'recent_messages',
    'Messages that came in the last five minutes.',
    `SELECT count(*) AS value FROM inbox WHERE kind = 'message' AND received_at > now() - interval '5 min'`,
  ],
  [
    'recent_answer_seconds',
    'From webhook to finished turn, for messages of the last five minutes.',
    `SELECT percentile::text, value FROM (
       SELECT percentile_cont('{0.5,0.95,1}'::float[]) WITHIN GROUP (ORDER BY extract(epoch FROM finished_at - received_at)) AS found
       FROM inbox JOIN turns ON turns.id = turn_id WHERE received_at > now() - interval '5 min'
     ) recent, unnest('{50,95,100}'::int[], found) AS each (percentile, value) WHERE value IS NOT NULL`,
  ],
  [
    'open_proposals',
    'Proposals and questions that wait for a tap.',
    `SELECT count(DISTINCT group_id) AS value FROM approvals WHERE state = 'open' AND expires_at > now()`,
  ],
  ['model_calls_total', 'Calls to models.', 'SELECT coalesce(sum(calls), 0) AS value FROM spending'],
  [
    'model_tokens_total',
    'Tokens sent to models and received from them.',
    `SELECT 'input' AS direction, coalesce(sum(input_tokens), 0) AS value FROM spending
     UNION ALL SELECT 'output', coalesce(sum(output_tokens), 0) FROM spending`,
  ],
  [
    'model_cost_dollars_total',
    'What the calls with a known price have cost.',
    'SELECT coalesce(sum(cost), 0) AS value FROM spending',
  ],
  ['database_bytes', 'The size of the database.', 'SELECT pg_database_size(current_database()) AS value'],
];

type Sample = Record<string, unknown>;

export async function readMetrics({ books, wakeups, settings }: AppServices): Promise<Registry> {
  const registry = new Registry();
  function add(suffix: string, help: string, samples: Sample[]): void {
    if (samples.length === 0) return;
    const labelNames = Object.keys({ ...samples[0] }).filter((key) => key !== 'value');
    const options = { name: `kontor_${suffix}`, help, labelNames, registers: [registry] };
    const metric: Pick<Counter, 'inc'> = suffix.endsWith('_total') ? new Counter(options) : new Gauge(options);
    for (const { value, ...labels } of samples) metric.inc(labels as Record<string, string>, Number(value));
  }

  const queries = METRICS.map(([name, , sql]) => `(SELECT coalesce(json_agg(m), '[]') FROM (${sql}) m) AS ${name}`);
  const [[found], isQueueUp, [latest]] = await Promise.all([
    books.prisma
      .$queryRawUnsafe<Record<string, Sample[]>[]>(`SELECT ${queries}`)
      .catch((error) => (isOutage(error) ? [] : Promise.reject(error))),
    wakeups.isUp(),
    books.embedded ? dailyBackups(settings) : [],
  ]);
  add('database_up', 'Whether the database answers.', [{ value: found !== undefined }]);
  add('queue_up', 'Whether the queue answers.', [{ value: isQueueUp }]);
  for (const [name, help] of METRICS) add(name, help, found?.[name] ?? []);
  if (latest) {
    const value = (await stat(latest)).mtimeMs / 1000;
    add('daily_backup_timestamp_seconds', 'When the latest daily backup was made.', [{ value }]);
  }
  return registry;
}
