// Finds the list and its values in an answer, for a sync or a polling watch.
import { z } from 'zod';
import type { Role } from '../../core/auth/actor.js';
import { Refusal } from '../../core/refusal.js';
import { type Connector, type Connectors, type Fetched, type Gateway, matches } from './connector.js';
import { inputOf } from './kinds/input.js';
import { listsIn } from './kinds/more.js';
import type { Operation } from './operation.js';

const MAX_PAGES = 200;
const MINUTES_IN_A_YEAR = 527_040;

/** A read that Kontor makes at intervals. */
export const pollingSchema = z.object({
  connector: z.string(),
  operation: z.string(),
  input: z.record(z.string(), z.unknown()).default({}),
  /** The path to the list, where an answer holds several. */
  items: z.string().optional(),
  everyMinutes: z.int().min(1).max(MINUTES_IN_A_YEAR),
});
export type Polling = z.infer<typeof pollingSchema>;

/** Throws a `Refusal` unless it is a read that this role may make with this input. */
export function findRead(
  connectors: Connectors,
  polling: Polling,
  role: Role,
): { connector: Connector; operation: Operation } {
  const connector = connectors.get(polling.connector);
  if (!connector) throw new Refusal('not_found', `There is no connector "${polling.connector}".`);
  if (!connector.roles.includes(role)) throw new Refusal('forbidden', `A ${role} may not use ${connector.name}.`);
  const named = connector.operations.filter((each) => matches([polling.operation], connector, each));
  const operation = named.find(({ name }) => name === polling.operation) ?? (named.length === 1 ? named[0] : undefined);
  if (!operation) {
    const help = `See \`kontor connectors operations ${connector.name}\`.`;
    throw new Refusal('not_found', `${connector.name} has no allowed operation "${polling.operation}". ${help}`);
  }
  if (operation.risk !== 'read') throw new Refusal('invalid', `${operation.name} writes, so it cannot run unattended.`);
  const input = inputOf(operation).safeParse(polling.input);
  if (!input.success) throw new Refusal('invalid', z.prettifyError(input.error));
  return { connector, operation };
}

/** All pages, and never from a cache. */
export async function readAll(
  { connectors, gateway }: { connectors: Connectors; gateway: Gateway },
  polling: Polling,
  { role, ...caller }: { role: Role; signal?: AbortSignal; patienceMs?: number },
): Promise<Fetched> {
  const { connector, operation } = findRead(connectors, polling, role);
  const answer = await gateway.read(connector, operation, polling.input, { maxPages: MAX_PAGES, ...caller });
  if (answer.status === 'pending') throw new Refusal('conflict', `${operation.name} did not answer at once.`);
  return answer;
}

/** Undefined when the answer holds no list of objects, or several and `path` does not say which. */
export function listIn({ data, items }: Fetched, path?: string): unknown[] | undefined {
  if (path === undefined) {
    if (items) return items;
    const lists = listsIn(data).flatMap((list) =>
      list.items.every((item) => typeof item === 'object') ? [list.items] : [],
    );
    // An empty list of warnings or errors may stand beside it.
    const filled = lists.filter((list) => list.length > 0);
    const [only = lists[0], other] = filled;
    return other ? undefined : only;
  }
  const list = valueAt(data, path);
  if (Array.isArray(list)) return list;
  throw new Refusal('invalid', `The answer has no list at "${path}".`);
}

/** Follows a path such as `Phones.0.Number`. A name that has a dot in it is found too. */
export function valueAt(value: unknown, path: string): unknown {
  if (typeof value !== 'object' || value === null) return undefined;
  const own = (key: string): unknown =>
    Object.hasOwn(value, key) ? (value as Record<string, unknown>)[key] : undefined;
  const [first = '', ...rest] = path.split('.');
  return own(path) ?? (rest.length > 0 ? valueAt(own(first), rest.join('.')) : undefined);
}
