// The processor time that a piece of work takes. On a busy machine it is steadier than the clock.
import { Redis } from 'ioredis';
import type { Contender, Stage } from './contenders.js';
import { shown } from './measure.js';
import { cpuMs, parentOf } from './processes.js';

export interface Round {
  count: number;
  perSecond: number;
  /** In milliseconds, by program. */
  cpu: Record<string, number>;
}

/** Makes `work` also report what the contender, Postgres and Redis used meanwhile. */
export async function metered(
  { services }: Stage,
  { program, sql }: Contender,
  work: () => Promise<Omit<Round, 'cpu'>>,
): Promise<() => Promise<Round>> {
  const redis = new Redis(services.redis.url);
  const info = await redis.info('server').finally(() => redis.disconnect());
  const pids = Object.entries({
    Node: program.pid,
    Postgres: parentOf((await sql.query('SELECT pg_backend_pid() AS pid')).rows[0].pid),
    Redis: Number(/process_id:(\d+)/.exec(info)?.[1]),
  });
  return async () => {
    const before = pids.map(([, pid]) => cpuMs(pid));
    const done = await work();
    return { ...done, cpu: Object.fromEntries(pids.map(([name, pid], index) => [name, cpuMs(pid) - before[index]])) };
  };
}

export function costOfOne(rounds: Round[]): string {
  const sum = (part: (round: Round) => number): number => rounds.reduce((total, round) => total + part(round), 0);
  const each = (name: string): string => shown(sum(({ cpu }) => cpu[name]) / sum(({ count }) => count), 2);
  return `${Object.keys(rounds[0].cpu)
    .map((name) => `${name} ${each(name)}`)
    .join(', ')} ms`;
}
