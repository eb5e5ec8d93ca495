// Runs the test suite on a real Postgres and Redis, where transactions overlap. Arguments go to vitest.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { ROOT } from './run.js';
import { type Service, startPostgres, startRedis } from './services.js';

const services: Service[] = [];
// Ctrl-C reaches vitest too. Outliving it lets this script clean up.
process.on('SIGINT', () => {});

try {
  // A zone far from UTC shows any connection that relies on the server's own.
  const postgres = await startPostgres({ timezone: 'Asia/Kolkata' });
  services.push(postgres);
  const redis = await startRedis();
  services.push(redis);

  const vitest = spawn(process.execPath, ['node_modules/vitest/vitest.mjs', 'run', ...process.argv.slice(2)], {
    cwd: ROOT,
    env: { ...process.env, TEST_DATABASE_URL: postgres.url, TEST_REDIS_URL: redis.url },
    stdio: 'inherit',
  });
  const [code] = await once(vitest, 'exit');
  process.exitCode = code ?? 1;
} finally {
  await Promise.all(services.map((service) => service.remove()));
}
