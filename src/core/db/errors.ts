/** What Postgres said, under the names that `pg` and Prisma's adapter give it. */
interface Layer {
  code?: unknown;
  severity?: unknown;
  message?: unknown;
  originalCode?: unknown;
  originalMessage?: unknown;
  kind?: unknown;
  constraint?: string | { index?: string };
  cause?: unknown;
  errors?: unknown[];
  meta?: { driverAdapterError?: unknown };
}

const MAX_LAYERS = 8;
const DISK_FULL = '53100';

/** Classes and codes of SQLSTATE: connection, resources, shutdown, serialization, deadlock, lock wait, idle, standby. */
const OUTAGE_STATES = /^(08(?!P01)|53|57P0|40001|40P01|55P03|25P03|25006)/;
const OUTAGE_CODES =
  /^(P1001|P1002|P1008|P1017|P2024|P2028|P2034|P2037|ECONNREFUSED|ECONNRESET|EPIPE|ETIMEDOUT|EHOSTUNREACH|ENETUNREACH|ENOTFOUND|EAI_AGAIN)$/;
const OUTAGE_KINDS = /^(DatabaseNotReachable|ConnectionClosed|SocketTimeout)$/;
/** `pg` gives these failures no code. The last is a Unix socket whose server is starting again. */
const OUTAGE_MESSAGES =
  /Connection terminated|timeout exceeded when trying to connect|^timeout expired$|and is not queryable|connect (ENOENT|EAGAIN)/;

/** The SQLSTATE of an error that Postgres raised, such as `23505`. */
export function sqlState(error: unknown): string | undefined {
  return fromPostgres(error)?.state;
}

/** Postgres's own message, without the code excerpt that Prisma puts around it. It may quote a value. */
export function databaseMessage(error: unknown): string | undefined {
  return fromPostgres(error)?.message;
}

/** The name of the constraint or unique index that refused a write. */
export function constraintOf(error: unknown): string | undefined {
  for (const { constraint } of layersOf(error)) {
    const name = typeof constraint === 'string' ? constraint : constraint?.index;
    if (name) return name;
  }
  // Prisma's adapter drops the name of a check constraint, which leaves the message.
  return databaseMessage(error)?.match(/violates .*?constraint "([^"]+)"/)?.[1];
}

/** True when the work was not at fault and should be tried again later. A statement that ran too long is at fault. */
export function isOutage(error: unknown): boolean {
  const state = sqlState(error);
  if (state) return OUTAGE_STATES.test(state);
  return layersOf(error).some(
    ({ code, kind, message }) =>
      OUTAGE_CODES.test(String(code)) || OUTAGE_KINDS.test(String(kind)) || OUTAGE_MESSAGES.test(String(message)),
  );
}

/** As Postgres says it, or the file system. */
export function isDiskFull(error: unknown): boolean {
  return sqlState(error) === DISK_FULL || layersOf(error).some(({ code }) => code === 'ENOSPC' || code === 'EDQUOT');
}

function fromPostgres(error: unknown): { state: string; message: string } | undefined {
  for (const { originalCode, originalMessage, code, severity, message } of layersOf(error)) {
    if (typeof originalCode === 'string') return { state: originalCode, message: String(originalMessage) };
    if (typeof code === 'string' && typeof severity === 'string') return { state: code, message: String(message) };
  }
  return undefined;
}

/** An error and those it wraps, outermost first. */
function layersOf(error: unknown): Layer[] {
  const layers: Layer[] = [];
  for (let next = error; typeof next === 'object' && next !== null && layers.length < MAX_LAYERS; ) {
    const layer: Layer = next;
    layers.push(layer);
    next = layer.meta?.driverAdapterError ?? layer.cause ?? layer.errors?.[0];
  }
  return layers;
}
