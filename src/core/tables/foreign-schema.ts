// What Postgres's own catalog says about the tables of a schema that another system made.
import type { Tx } from '../db/database.js';
import { knownMigrations, madeBy } from '../db/migrate.js';
import { Refusal } from '../refusal.js';

export interface FoundTable {
  name: string;
  comment: string | null;
  isView: boolean;
  isReadable: boolean;
}

export interface FoundColumn {
  table: string;
  name: string;
  comment: string | null;
  type: string;
  choices: string[] | null;
  isRequired: boolean;
  isGenerated: boolean;
  isUnique: boolean;
  /** Its place in the primary key. */
  keyPlace: number | null;
  /** The schema and name of the table whose whole primary key it holds. */
  target: [string, string] | null;
}

const OWN_SCHEMAS = /^(books|bullmq|information_schema|pg_.*)$/;

export async function readSchema(tx: Tx, schema: string): Promise<{ found: FoundTable[]; columns: FoundColumn[] }> {
  await assertAttachable(tx, schema);
  const own = schema === 'public' ? await ownTables() : [];
  const found = (await findTables(tx, schema)).filter(({ name }) => !own.includes(name));
  return { found, columns: await findColumns(tx, schema) };
}

async function assertAttachable(tx: Tx, schema: string): Promise<void> {
  const schemas = await tx.$queryRaw<{ name: string }[]>`
    SELECT nspname::text AS name FROM pg_namespace WHERE has_schema_privilege(oid, 'USAGE') ORDER BY 1`;
  const known = schemas.map(({ name }) => name).filter((name) => !OWN_SCHEMAS.test(name));
  if (known.includes(schema)) return;
  const others = `The schemas to choose from are: ${known.join(', ')}.`;
  throw OWN_SCHEMAS.test(schema)
    ? new Refusal('forbidden', `The schema "${schema}" belongs to Kontor or to Postgres. ${others}`)
    : new Refusal('not_found', `There is no schema "${schema}". ${others}`);
}

/** Read from the migrations, so that a later table is never forgotten here. */
async function ownTables(): Promise<string[]> {
  const known = await knownMigrations();
  return ['_prisma_migrations', ...(await madeBy(known, 'TABLE')), ...(await madeBy(known, 'VIEW'))];
}

function findTables(tx: Tx, schema: string): Promise<FoundTable[]> {
  return tx.$queryRaw`
    SELECT relname::text AS name, obj_description(c.oid, 'pg_class') AS comment,
      relkind IN ('v', 'm') AS "isView", has_table_privilege(c.oid, 'SELECT') AS "isReadable"
    FROM pg_class c JOIN pg_namespace n ON n.oid = relnamespace
    WHERE nspname = ${schema} AND relkind IN ('r', 'p', 'v', 'm') AND NOT relispartition
    ORDER BY 1`;
}

function findColumns(tx: Tx, schema: string): Promise<FoundColumn[]> {
  return tx.$queryRaw`
    SELECT c.relname::text AS table, attname::text AS name, col_description(c.oid, attnum) AS comment,
      base.typname::text AS type,
      (SELECT json_agg(enumlabel ORDER BY enumsortorder) FROM pg_enum WHERE enumtypid = base.oid) AS choices,
      attnotnull AND NOT atthasdef AND attidentity = '' AS "isRequired",
      attidentity <> '' OR attgenerated <> '' OR coalesce(pg_get_expr(adbin, adrelid) LIKE 'nextval(%', false)
        AS "isGenerated",
      EXISTS (SELECT FROM pg_constraint WHERE conrelid = c.oid AND contype = 'u' AND conkey = ARRAY[attnum])
        AS "isUnique",
      (SELECT array_position(conkey, attnum) FROM pg_constraint WHERE conrelid = c.oid AND contype = 'p') AS "keyPlace",
      (SELECT json_build_array(target_schema.nspname, target.relname)
        FROM pg_constraint link
        JOIN pg_constraint pk ON pk.conrelid = link.confrelid AND pk.contype = 'p' AND pk.conkey = link.confkey
        JOIN pg_class target ON target.oid = link.confrelid AND NOT target.relispartition
        JOIN pg_namespace target_schema ON target_schema.oid = target.relnamespace
        WHERE link.conrelid = c.oid AND link.contype = 'f' AND link.conkey = ARRAY[attnum]
        ORDER BY link.conname LIMIT 1) AS target
    FROM pg_class c
    JOIN pg_namespace n ON n.oid = c.relnamespace
    JOIN pg_attribute ON attrelid = c.oid AND attnum > 0 AND NOT attisdropped
    JOIN pg_type declared ON declared.oid = atttypid
    JOIN pg_type base ON base.oid = coalesce(nullif(declared.typbasetype, 0), declared.oid)
    LEFT JOIN pg_attrdef ON adrelid = c.oid AND adnum = attnum
    WHERE n.nspname = ${schema} AND c.relkind IN ('r', 'p')
    ORDER BY c.relname, attnum`;
}
