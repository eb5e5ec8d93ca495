// Takes a database back to an earlier state. That costs a tenth of dropping its tables and making them again.
import type pg from 'pg';

/** The queue's tables are left alone: each installation has a queue of its own in them. */
export const OWN_SCHEMAS = `SELECT oid, nspname FROM pg_namespace WHERE nspname !~ '^(pg_|information_schema$|bullmq$)'`;

const OWN = `WITH schemas AS (${OWN_SCHEMAS}),
  relations AS (SELECT pg_class.*, format('%I.%I', nspname, relname) AS name
    FROM pg_class JOIN schemas ON schemas.oid = relnamespace)`;

const TABLES = `${OWN} SELECT name, pg_relation_size(oid) > 0 AS used FROM relations WHERE relkind = 'r'`;

const SEQUENCES = `${OWN} SELECT format('SELECT setval(%L, %s, %L)', name, coalesce(last, seqstart), last IS NOT NULL) AS sql
  FROM relations JOIN pg_sequence ON seqrelid = oid, pg_sequence_last_value(oid) AS last`;

/** Any change to a row of the catalog gives it a new xmin. TRUNCATE does that to pg_class, so names stand in there. */
const DEFINITIONS = `${OWN} SELECT md5(string_agg(part, ' ' ORDER BY part)) AS hash FROM (
  SELECT concat(oid, nspname) FROM schemas
  UNION ALL SELECT concat(oid, name, relrowsecurity, relpersistence, relacl, reloptions) FROM relations
  UNION ALL SELECT concat(attrelid, attname, xmin) FROM pg_attribute WHERE attrelid IN (SELECT oid FROM relations)
  UNION ALL SELECT concat(oid, '/', xmin) FROM pg_attrdef WHERE adrelid IN (SELECT oid FROM relations)
  UNION ALL SELECT concat(oid, '/', xmin) FROM pg_trigger WHERE tgrelid IN (SELECT oid FROM relations)
  UNION ALL SELECT concat(oid, '/', xmin) FROM pg_rewrite WHERE ev_class IN (SELECT oid FROM relations)
  UNION ALL SELECT concat(oid, '/', xmin) FROM pg_constraint WHERE connamespace IN (SELECT oid FROM schemas)
  UNION ALL SELECT concat(oid, '/', xmin) FROM pg_proc WHERE pronamespace IN (SELECT oid FROM schemas)
) AS parts (part)`;

/** Brings back the rows and drops the tables made since. False if other definitions have changed, which it cannot undo. */
export type Rewind = (client: pg.Client) => Promise<boolean>;

export async function markState(client: pg.Client): Promise<Rewind> {
  const marked = await tablesIn(client);
  const definitions = await definitionsIn(client);
  const refills: string[] = (await client.query(SEQUENCES)).rows.map(({ sql }) => sql);
  for (const { name } of marked.filter(({ used }) => used)) {
    const [{ json }] = (await client.query(`SELECT json_agg(each)::text AS json FROM ${name} AS each`)).rows;
    const rows = `json_populate_recordset(NULL::${name}, ${client.escapeLiteral(json ?? '[]')})`;
    refills.push(`INSERT INTO ${name} OVERRIDING SYSTEM VALUE SELECT * FROM ${rows}`);
  }

  return async (later) => {
    const tables = await tablesIn(later);
    const added = tables.filter(({ name }) => !marked.some((each) => each.name === name));
    if (added.length > 0) await later.query(`DROP TABLE ${added.map(({ name }) => name)} CASCADE`);
    if ((await definitionsIn(later)) !== definitions) return false;
    const used = tables.filter((table) => table.used && !added.includes(table)).map(({ name }) => name);
    // A replica fires no triggers, and checks no references.
    await later.query(
      ['SET LOCAL session_replication_role = replica', `TRUNCATE ${used} CASCADE`, ...refills].join(';'),
    );
    return true;
  };
}

async function tablesIn(client: pg.Client): Promise<{ name: string; used: boolean }[]> {
  return (await client.query(TABLES)).rows;
}

async function definitionsIn(client: pg.Client): Promise<string> {
  return (await client.query(DEFINITIONS)).rows[0].hash;
}
