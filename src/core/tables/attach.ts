// Describes tables that another system made as the catalog would, guessing at titles, dates and money from their names.
import type { Tx } from '../db/database.js';
import { fold } from '../i18n/fold.js';
import { type ColumnType, isTemporal } from './column-types.js';
import { type FoundColumn, type FoundTable, readSchema } from './foreign-schema.js';
import type { Catalog, Column, Table } from './table.js';

interface SchemaDescription {
  tables: Table[];
  /** Tables and views by name, and columns as `table.column`. */
  skipped: { name: string; reason: string }[];
}

/** Leaves room for a number and a prefix such as `add_` in the 64 characters of a tool's name. */
const MAX_KEY_LENGTH = 48;

const TYPES: [sqlTypes: RegExp, type: ColumnType][] = [
  [/^int[248]$/, 'integer'],
  [/^(numeric|float[48])$/, 'decimal'],
  [/^(text|varchar|bpchar|citext|uuid|time|interval|inet|jsonb)$/, 'text'],
  [/^bool$/, 'boolean'],
  [/^date$/, 'date'],
  [/^timestamp(tz)?$/, 'timestamp'],
];

// What the keys of columns suggest. In a list, the best guess comes first.
const TITLES = [/^name$/, /^last_name$/, /^(title|subject)$/, /_name$/, /^(number|code|label|description|email)$/];
const DATES = [/^date$/, /^(?!due|end).*_date$/, /^created/, /./];
const SIDE_DATES = /birth|updated|modified|deleted/;
const CURRENCY = /^currency(_code)?$/;
const AMOUNT = /(^|_)(amount|(sub)?total|price|cost|fee|balance|salary|net|gross|tax|value|paid)(_|$)/;
const NO_AMOUNT = /(^|_)(rate|percent|weight|hours|quantity)(_|$)/;
const SECRET = /(^|_)(password|passwd|secret|token|api_key|hash|salt)(_|$)/;

/** Saves nothing. A table that is attached already keeps its key, labels, flags and access. */
export async function describeSchema(
  tx: Tx,
  schema: string,
  catalog: Catalog,
  { writable }: { writable: boolean },
): Promise<SchemaDescription> {
  const { found, columns } = await readSchema(tx, schema);
  const attached = [...catalog.values()].filter((table) => table.attached?.schema === schema);
  const taken = new Set(catalog.keys());
  const skipped: SchemaDescription['skipped'] = [];

  const usable = found.flatMap((table) => {
    const all = columns.filter((column) => column.table === table.name);
    const reason = obstacle(table, all);
    if (reason) {
      skipped.push({ name: table.name, reason });
      return [];
    }
    for (const { name, type } of all.filter((column) => !typeOf(column))) {
      skipped.push({
        name: `${table.name}.${name}`,
        reason: `Kontor has no type for ${type.replace(/^_/, 'arrays of ')}.`,
      });
    }
    const old = attached.find((each) => each.attached?.name === table.name);
    return {
      ...table,
      all,
      old,
      key: old?.key ?? freeKey(`${snakeCase(schema)}_${snakeCase(table.name)}`, 'table', taken),
    };
  });
  const keyOf = ([inSchema, name]: [string, string]): string | undefined =>
    inSchema === schema
      ? usable.find((table) => table.name === name)?.key
      : [...catalog.values()].find((table) => table.attached?.schema === inSchema && table.attached.name === name)?.key;

  const tables = usable.map(({ key, name, comment, all, old }): Table => {
    const described = describeColumns(all, old, keyOf);
    return {
      key,
      // An answer names its table, so two tables must not look alike.
      label: labelOf(name) + (catalog.has(snakeCase(name)) ? ` (${schema})` : ''),
      description: comment ?? '',
      access: { member: { read: 'none', write: 'none' }, viewer: { read: 'all', write: 'none' } },
      ...old,
      ...specialColumns(described, old),
      columns: described,
      primaryKey: primaryKey(all, described),
      attached: { schema, name, writable },
    };
  });
  const gone = attached.filter((old) => !old.archived && !tables.some(({ key }) => key === old.key));
  return { tables: [...tables, ...gone.map((table) => ({ ...table, archived: true }))], skipped };
}

function obstacle(table: FoundTable, columns: FoundColumn[]): string | undefined {
  // A view could show Kontor's own tables with none of their limits.
  if (table.isView) return 'It is a view.';
  if (!table.isReadable) return "Kontor's database user may not read it.";
  return columns.some(typeOf) ? undefined : 'It has no column of a type that Kontor knows.';
}

function typeOf({ type, choices }: FoundColumn): ColumnType | undefined {
  return choices ? 'choice' : TYPES.find(([sqlTypes]) => sqlTypes.test(type))?.[1];
}

function describeColumns(
  all: FoundColumn[],
  table: Table | undefined,
  keyOf: (target: [string, string]) => string | undefined,
): Column[] {
  const taken = new Set(table?.columns.map(({ key }) => key));
  const hasCurrency = all.some((found) => CURRENCY.test(snakeCase(found.name)) && typeOf(found) !== 'integer');
  return all.flatMap((found) => {
    const type = typeOf(found);
    if (!type) return [];
    const old = table?.columns.find(({ sqlName }) => sqlName === found.name);
    const key = old?.key ?? freeKey(snakeCase(found.name), 'column', taken);
    const references = found.target ? keyOf(found.target) : undefined;
    // With no currency beside it, an amount stays a plain number: the business's currency would be a guess.
    const isMoney = type === 'decimal' && hasCurrency && AMOUNT.test(key) && !NO_AMOUNT.test(key);
    const guessed = {
      label: labelOf(references ? found.name.replace(/(?<=.)(_id|Id|ID)$/, '') : found.name),
      neverSummed: (type === 'integer' && !references && /(^|_)id$/.test(key)) || undefined,
      private: SECRET.test(key) || undefined,
    };
    return {
      description: found.comment ?? undefined,
      ...(old ?? guessed),
      key,
      sqlName: found.name,
      type: references ? 'reference' : isMoney ? 'money' : type,
      references,
      options: found.choices?.map((key) => old?.options?.find((option) => option.key === key) ?? { key, label: key }),
      required: found.isRequired || undefined,
      unique: found.isUnique || undefined,
      system: found.isGenerated || undefined,
      wallClock: found.type === 'timestamp' || undefined,
    };
  });
}

/** Part of a key would name several rows, so a key with a column that was skipped is no key. */
function primaryKey(all: FoundColumn[], columns: Column[]): string[] {
  const parts = all.filter(({ keyPlace }) => keyPlace).sort((a, b) => Number(a.keyPlace) - Number(b.keyPlace));
  const keys = parts.flatMap(({ name }) => columns.find(({ sqlName }) => sqlName === name)?.key ?? []);
  return keys.length === parts.length ? keys : [];
}

function specialColumns(columns: Column[], old: Table | undefined): Partial<Table> {
  const pick = (chosen: string | undefined, candidates: Column[], guesses: RegExp[]): string | undefined =>
    columns.some(({ key }) => key === chosen)
      ? chosen
      : guesses.flatMap((guess) => candidates.filter(({ key }) => guess.test(key)))[0]?.key;
  const texts = columns.filter((column) => column.type === 'text' && !column.private);
  const dates = columns.filter((column) => isTemporal(column) && !SIDE_DATES.test(column.key));
  return {
    titleColumn: pick(old?.titleColumn, texts, TITLES),
    dateColumn: pick(old?.dateColumn, dates, DATES),
    currencyColumn: pick(
      old?.currencyColumn,
      columns.filter(({ type }) => type !== 'integer'),
      [CURRENCY],
    ),
  };
}

function words(name: string): string {
  return name
    .replace(/(\p{Ll})(\p{Lu})/gu, '$1 $2')
    .replace(/[\s_]+/g, ' ')
    .trim();
}

function snakeCase(name: string): string {
  return (fold(words(name)).match(/[a-z\d]+/g) ?? []).join('_');
}

function labelOf(name: string): string {
  return (words(name) || name).toLowerCase().replace(/^./u, (first) => first.toUpperCase());
}

/** `kind` goes before a name that starts with no Latin letter. The key is added to `taken`. */
function freeKey(wanted: string, kind: string, taken: Set<string>): string {
  const stem = snakeCase(/^[a-z]/.test(wanted) ? wanted : `${kind}_${wanted}`).slice(0, MAX_KEY_LENGTH);
  let key = stem;
  for (let number = 2; taken.has(key); number++) key = `${stem}_${number}`;
  taken.add(key);
  return key;
}
