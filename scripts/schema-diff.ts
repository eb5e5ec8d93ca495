// Runs Prisma's schema engine from its WebAssembly build, which needs no download. That build is internal to Prisma:
// keep its version equal to the `@prisma/engines-version` that `prisma` depends on.
import { readdir, readFile } from 'node:fs/promises';
import { createRequire } from 'node:module';
import { dirname, join } from 'node:path';
import { PrismaPg } from '@prisma/adapter-pg';
import { bindMigrationAwareSqlAdapterFactory, ColumnTypeEnum } from '@prisma/driver-adapter-utils';
import * as bindings from '@prisma/schema-engine-wasm/schema_engine_bg';
import pg, { type PoolConfig, type QueryConfig } from 'pg';

/** The adapter refuses the catalog's types "char", name and name[], so they are passed off as text and text[]. */
const TEXT_TYPES: Record<number, number> = { 18: 25, 19: 25, 1003: 1009 };
const CHARACTER_COLUMNS = ['constraint_type', 'confdeltype', 'confupdtype'];

/** The bindings can serve one instance only. */
let loading: Promise<void> | undefined;

/** The SQL that would make the database match the Prisma schema, or an empty string if it does. */
export async function schemaDiff(connection: PoolConfig): Promise<string> {
  loading ??= loadEngine();
  await loading;
  const folder = new URL('../prisma/', import.meta.url);
  const paths = (await readdir(folder)).filter((name) => name.endsWith('.prisma'));
  const files = await Promise.all(
    paths.map(async (path) => ({ path, content: await readFile(new URL(path, folder), 'utf8') })),
  );
  const datamodels = files.map(({ path, content }): [string, string] => [path, content]);
  const pool = new pg.Pool(connection);
  try {
    const adapter = bindMigrationAwareSqlAdapterFactory(catalogReader(pool));
    const engine = await bindings.SchemaEngine.new({ datamodels }, () => {}, adapter);
    const { exitCode, stdout } = await engine.diff({
      from: { tag: 'schemaDatasource', files, configDir: '.' },
      to: { tag: 'schemaDatamodel', files },
      script: true,
      exitCode: true,
      filters: { externalTables: [], externalEnums: [] },
    });
    return exitCode === 0 ? '' : stdout;
  } finally {
    await pool.end();
  }
}

async function loadEngine(): Promise<void> {
  const folder = dirname(createRequire(import.meta.url).resolve('@prisma/schema-engine-wasm'));
  const bytes = await readFile(join(folder, 'schema_engine_bg.wasm'));
  const { instance } = await WebAssembly.instantiate(bytes, { './schema_engine_bg.js': bindings });
  Object.assign(globalThis, { PRISMA_WASM_PANIC_REGISTRY: { set_message: console.error } });
  bindings.__wbg_set_wasm(instance.exports);
  (instance.exports.__wbindgen_start as () => void)();
}

/** Prisma's adapter, taught to read Postgres's catalog in the types that the engine expects. */
function catalogReader(pool: pg.Pool): PrismaPg {
  const query = pool.query.bind(pool);
  Object.assign(pool, {
    async query(config: QueryConfig) {
      const result = await query(config);
      for (const field of result.fields) field.dataTypeID = TEXT_TYPES[field.dataTypeID] ?? field.dataTypeID;
      return result;
    },
  });

  const factory = new PrismaPg(pool);
  const connect = factory.connect.bind(factory);
  factory.connect = async () => {
    const adapter = await connect();
    const queryRaw = adapter.queryRaw.bind(adapter);
    adapter.queryRaw = async (sql) => {
      const result = await queryRaw(sql);
      for (const [index, name] of result.columnNames.entries()) {
        if (CHARACTER_COLUMNS.includes(name)) result.columnTypes[index] = ColumnTypeEnum.Character;
      }
      return result;
    };
    return adapter;
  };
  return factory;
}
