// https://platform.openai.com/docs/api-reference/models/list
import { z } from 'zod';
import { type ConnectionOptions, connect } from './connection.js';
import { unreadableReply } from './failure.js';

const Listing = z.object({
  data: z.array(z.object({ id: z.string(), shutdown_date: z.iso.date().nullish().catch(null) })),
});

/** The day on which each model closes, for those that have one. Throws a `ModelError`. */
export async function readShutdowns(options: ConnectionOptions): Promise<Map<string, string>> {
  const body = String(await connect(options)('/models', undefined, undefined));
  try {
    const { data } = Listing.parse(JSON.parse(body));
    return new Map(data.flatMap(({ id, shutdown_date: day }) => (day ? [[id, day]] : [])));
  } catch {
    throw unreadableReply();
  }
}
