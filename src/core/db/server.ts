// Connections to a Postgres server, which may be behind a pooler or TLS.
import { randomBytes } from 'node:crypto';
import pg, { type ClientConfig, type PoolConfig } from 'pg';
import { UserError } from '../errors.js';

const KEEP_ALIVE_MS = 10_000;
/** Hosts keep extensions in a schema of their own, and a database can have `pg_trgm` only once. */
const FIND_TRIGRAMS = `
  SELECT set_config('search_path', current_setting('search_path') || ', ' || extnamespace::regnamespace, false)
  FROM pg_extension WHERE extname = 'pg_trgm' AND extnamespace::regnamespace::text <> 'public'`;

/**
 * A lost connection fails the query that uses it and is then replaced. Its `error` event must not end the process,
 * and a pool listens only while a client is idle. Every pool gets this class with its settings, BullMQ's too.
 */
export class QuietClient extends pg.Client {
  constructor(config?: ClientConfig) {
    super(config);
    this.on('error', () => {});
  }
}

/**
 * Poolers refuse or drop the settings that come with a new connection. So the URL always has `options`, which `pg`
 * sends in place of ours, and ours are set once the connection is open.
 */
export function serverConnection(url: string): PoolConfig {
  const [address, query] = url.split(/\?(.*)/);
  const parameters = new URLSearchParams(query);
  parameters.set('options', parameters.getAll('options').join(' '));
  // Hosts hand out URLs that mean what they mean to psql. Left alone, `pg` reads every mode as `verify-full`.
  const mode = parameters.get('sslmode');
  const isWeaker = mode === 'require' || mode === 'prefer' || (mode === 'verify-ca' && parameters.has('sslrootcert'));
  if (isWeaker && !parameters.has('uselibpqcompat')) parameters.set('uselibpqcompat', 'true');
  return {
    connectionString: `${address}?${parameters}`,
    keepAlive: true,
    keepAliveInitialDelayMillis: KEEP_ALIVE_MS,
    onConnect: applyOptions,
  };
}

/** A pool calls this as a method of its own settings, to which BullMQ has added its search path. */
async function applyOptions(this: PoolConfig, client: pg.ClientBase): Promise<void> {
  const settings = [...(this.options ?? '').matchAll(/-c (\S+)/g)].map(([, setting]) => `SET ${setting}`);
  await client.query([...settings, FIND_TRIGRAMS].join(';'));
}

/**
 * Refuses a pooler that lends a connection for one transaction at a time. There a setting is lost to the client that
 * made it, or reaches another, and so do prepared statements and LISTEN.
 */
export async function requireSessions(connection: PoolConfig): Promise<void> {
  const [one, other] = [new QuietClient(connection), new QuietClient(connection)];
  const mark = randomBytes(8).toString('hex');
  const hasMark = async (client: pg.Client): Promise<boolean> =>
    (await client.query(`SELECT current_setting('kontor.mark', true) AS mark`)).rows[0].mark === mark;
  try {
    await Promise.all([one.connect(), other.connect()]);
    await one.query(`SET kontor.mark = '${mark}'`);
    if ((await hasMark(one)) && !(await hasMark(other))) return;
  } finally {
    await Promise.all([one.end(), other.end()]);
  }
  throw new TransactionPooler('DATABASE_URL leads to a pooler in transaction mode, where Kontor cannot work.');
}

export class TransactionPooler extends UserError {}
