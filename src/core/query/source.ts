// The FROM clause. A table enters a statement only here, and always with the actor's scope.

import { identifier, join, type Sql, sql } from '../db/sql.js';
import { Refusal } from '../refusal.js';
import { liveColumns, type Mode, rowScopeOf, scopeOf } from '../tables/access.js';
import type { BooksContext } from '../tables/context.js';
import { columnName, tableName } from '../tables/sql.js';
import { type Column, keyColumn, type Table } from '../tables/table.js';
import { TEXTS } from '../texts.js';

export const MAX_HOPS = 4;
const MAX_JOINS = 10;

/** What a `person` column points to: as much of `users` as a query may show. */
export const PEOPLE: Table = {
  key: 'person',
  label: TEXTS.people.person,
  description: '',
  columns: [
    { key: 'id', label: '#', type: 'integer' },
    { key: 'first_name', label: TEXTS.people.firstName, type: 'text' },
    { key: 'last_name', label: TEXTS.people.lastName, type: 'text' },
  ],
  primaryKey: ['id'],
  titleColumn: 'last_name',
  ownerColumn: 'id',
  access: { member: { read: 'all', write: 'none' }, viewer: { read: 'all', write: 'none' } },
  attached: { schema: 'public', name: 'users', writable: false },
};

export interface QueryContext extends BooksContext {
  /** Private columns are then treated as if they were not there. */
  forModel: boolean;
  /** Totals of money are then in the business's currency, at the stored rates. */
  converts?: boolean;
  /** A text that finds nothing is then not tried as a typo, which takes several passes over the table. */
  isLiteral?: boolean;
  /** A person pages through a table: a total or a ranking leaves out no record, and a search may try every column. */
  isListing?: boolean;
}

/** One appearance of a table in a statement. */
export interface Node {
  table: Table;
  alias: string;
  /** The references that lead here from the first table. */
  via: Column[];
}

export interface Field {
  node: Node;
  column: Column;
}

export function fieldSql({ node, column }: Field): Sql {
  return columnName(column, node.alias);
}

/** An amount is never shown without its currency, so a private currency hides the amounts too. */
export function visibleColumns(table: Table, forModel: boolean): Column[] {
  if (!forModel) return liveColumns(table);
  const hidesMoney = table.columns.some((column) => column.private && column.key === table.currencyColumn);
  return liveColumns(table).filter((column) => !column.private && !(hidesMoney && column.type === 'money'));
}

export function isLink(column: Column): boolean {
  return column.type === 'reference' || column.type === 'person';
}

/** The table that a column points to, if the actor may read it. */
export function targetOf(ctx: Pick<BooksContext, 'catalog' | 'actor'>, column: Column): Table | undefined {
  if (column.type === 'person') return PEOPLE;
  const table = column.references ? ctx.catalog.get(column.references) : undefined;
  return table && keyColumn(table) && rowScopeOf(ctx.actor, table, 'read') !== 'none' ? table : undefined;
}

/** A table and the joins that the paths resolved so far have needed. */
export class Source {
  readonly root: Node;
  /** The amounts that its terms convert, each with the currency and the day that choose the rate. */
  readonly conversions: { amount: Sql; currency: Sql; day: Sql }[] = [];
  private readonly joins = new Map<string, { node: Node; clause: Sql }>();

  constructor(
    readonly ctx: QueryContext,
    table: Table,
    alias = 't',
  ) {
    this.root = { table, alias, via: [] };
  }

  /** Resolves a column key, or a dotted path along references. */
  field(path: string): Field {
    const [first = '', ...rest] = this.withoutTableKey(path.split('.'));
    if (rest.length > MAX_HOPS) throw new Refusal('limit', `A path can follow ${MAX_HOPS} references at most.`);
    let field = this.column(this.root, first);
    for (const key of rest) {
      const node = this.follow(field);
      if (!node) throw new Refusal('invalid', `"${field.column.key}" in "${path}" is not a reference you can follow.`);
      field = this.column(node, key);
    }
    return field;
  }

  /** A left join, so a row outside the scope looks exactly like a row that is not there. */
  follow(link: Field): Node | undefined {
    const table = targetOf(this.ctx, link.column);
    const key = table && keyColumn(table);
    if (!table || !key) return undefined;
    const name = `${link.node.alias}.${link.column.key}`;
    const joined = this.joins.get(name);
    if (joined) return joined.node;
    if (this.joins.size === MAX_JOINS) {
      throw new Refusal('limit', `A query can follow ${MAX_JOINS} references at most. Select fewer columns.`);
    }
    const node = { table, alias: `${this.root.alias}${this.joins.size + 1}`, via: [...link.node.via, link.column] };
    const clause = sql`left join ${tableName(table)} ${identifier(node.alias)}
      on ${columnName(key, node.alias)} = ${fieldSql(link)} and ${scopeOf(this.ctx.actor, table, 'read', node.alias)}`;
    this.joins.set(name, { node, clause });
    return node;
  }

  find(node: Node, key: string | undefined): Field | undefined {
    const column = visibleColumns(node.table, this.ctx.forModel).find((each) => each.key === key);
    return column && { node, column };
  }

  startsPath(key: string): boolean {
    return [key, `${key}_id`].some((each) => this.find(this.root, each));
  }

  tables(): Table[] {
    return [this.root.table, ...[...this.joins.values()].map(({ node }) => node.table)];
  }

  /** `from … where …`. Call it last, when every path has been resolved. */
  rows(conditions: Sql[], mode: Mode = 'read'): Sql {
    const { table, alias } = this.root;
    const scopes = [...new Set<Mode>(['read', mode])].map((each) => scopeOf(this.ctx.actor, table, each, alias));
    const from = [
      sql`${tableName(table)} ${identifier(alias)}`,
      ...[...this.joins.values()].map(({ clause }) => clause),
    ];
    return sql`from ${join(from, ' ')} where ${join([...scopes, ...conditions], ' and ')}`;
  }

  private withoutTableKey(keys: string[]): string[] {
    const qualified = keys.length > 1 && keys[0] === this.root.table.key && !this.find(this.root, keys[0]);
    return qualified ? keys.slice(1) : keys;
  }

  /** `customer` also finds `customer_id`, which is how attached tables tend to name a reference. */
  private column(node: Node, key: string): Field {
    const link = this.find(node, `${key}_id`);
    const field = this.find(node, key) ?? (link && isLink(link.column) ? link : undefined);
    if (field) return field;
    const known = visibleColumns(node.table, this.ctx.forModel).map((column) => column.key);
    throw new Refusal('invalid', `${node.table.key} has no column "${key}". Its columns are: ${known.join(', ')}.`);
  }
}
