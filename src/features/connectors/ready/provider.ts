import type { ZodType } from 'zod';
import { Refusal } from '../../../core/refusal.js';
import type { Caller, Connector, Gateway } from '../connector.js';

/** A ready-made connector, as one caller reaches it. */
export interface Provider {
  gateway: Gateway;
  connector: Connector;
  caller: Caller;
}

/** A reply in any other shape than the documented one is refused, so no figure is read from the wrong place. */
export async function getDocumented<T>(
  { gateway, connector, caller }: Provider,
  path: string,
  query: Record<string, string>,
  shape: ZodType<T>,
): Promise<T> {
  const { data } = await gateway.get(connector, `${path}?${new URLSearchParams(query)}`, caller);
  const reply = shape.safeParse(data);
  if (reply.success) return reply.data;
  throw new Refusal('conflict', `${connector.name} answered in a form that Kontor does not know. Check its base URL.`);
}
