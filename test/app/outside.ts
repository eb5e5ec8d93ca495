// What the tests of the running product share.
import type { Installation } from '../support/installation.js';

export const OGG = Buffer.from('OggS'.padEnd(4000, '.'));

/** The tables in which a text occurs, in any column. */
export async function tablesHolding({ db }: Installation, text: string) {
  const tables = await db.$queryRaw`
    SELECT format('%I.%I', schemaname, tablename) AS name FROM pg_tables
    WHERE schemaname NOT IN ('pg_catalog', 'information_schema')`;
  const selects = tables.map(({ name }) => `SELECT '${name}' AS name FROM ${name} t WHERE strpos(t::text, $1) > 0`);
  return (await db.$queryRawUnsafe(selects.join(' UNION '), text)).map(({ name }) => name);
}

/** Those of the installation's secrets, and of the given words, that its log holds. */
export function leaks({ logs, env }: Installation, ...words: string[]) {
  const secrets = [env.WHATSAPP_API_TOKEN, env.WHATSAPP_APP_SECRET, env.VERIFICATION_TOKEN, env.OPENAI_API_KEY];
  return [...secrets, ...words].filter((text) => text && logs.join('').includes(text));
}
