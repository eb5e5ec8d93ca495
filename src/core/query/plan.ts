// Checks a query and settles all that it leaves open: columns, groups, currencies and order.

import { blaming, Refusal } from '../refusal.js';
import { readableTable } from '../tables/access.js';
import { isTemporal } from '../tables/column-types.js';
import { type CompiledFilters, compileFilters, type Filter, filterOn, parseFilters, periodFilters } from './filter.js';
import { compileLatest } from './latest.js';
import { compileRelated } from './related.js';
import type { Operator, Query } from './schema.js';
import { type QueryContext, Source, visibleColumns } from './source.js';
import { COUNT, fieldTerm, parseTerm, type Term } from './term.js';

const MAX_ROWS = 100;
const DEFAULT_RECORDS = 20;
const DEFAULT_GROUPS = 60;
const MAX_ITEMS = { select: 20, group_by: 4, having: 4, order_by: 4, related: 3, latest_per: 4 } as const;

export interface Ordering {
  term: Term;
  descending: boolean;
}

export interface Plan {
  source: Source;
  /** What each row of the result holds. */
  terms: Term[];
  /** Rows are groups, by the terms that are not aggregates. Otherwise they are records. */
  grouped: boolean;
  where: CompiledFilters;
  having: CompiledFilters;
  order: Ordering[];
  limit: number;
  /** The terms that `period` and `where` test. */
  filtered: Term[];
  /** What the model should know to read the result. */
  notes: string[];
}

export async function planQuery(ctx: QueryContext, query: Query): Promise<Plan> {
  assertSize(query);
  const source = new Source(ctx, readableTable(ctx.catalog, ctx.actor, query.table));
  const terms = new Terms(source);
  const selected = (query.select ?? []).filter((text) => text.trim() !== '*');
  await blaming('select', () => selected.map((text) => terms.add(text)));
  const groups = await blaming('group_by', () => (query.group_by ?? []).map((text) => terms.add(text)));
  const total = groups.find(({ aggregate }) => aggregate);
  if (total)
    throw new Refusal('invalid', `"${total.name}" is a total. It belongs in select, not in group_by.`, 'group_by');
  const having = await blaming('having', () => (query.having ?? []).map((text) => parseHaving(source, terms, text)));
  const asked = await blaming('order_by', () =>
    (query.order_by ?? []).map(splitOrdering).map(({ text, descending }) => ({ term: terms.find(text), descending })),
  );
  const grouped =
    groups.length > 0 || [...terms.all, ...asked.map(({ term }) => term)].some(({ aggregate }) => aggregate);

  if (!grouped) terms.addRecord(selected.length === 0 || selected.length < (query.select?.length ?? 0));
  for (const { term } of asked) {
    if (grouped && !term.aggregate && !terms.all.includes(term)) {
      throw new Refusal(
        'invalid',
        `Groups are ordered by a total or by a group_by column, not by "${term.name}".`,
        'order_by',
      );
    }
    terms.keep(term);
  }
  if (grouped && !terms.all.some(({ aggregate }) => aggregate)) terms.add('count(*)');

  const filters = await blaming('where', () => parseFilters(source, query.where ?? []));
  for (const { currency } of [...terms.all, ...(ctx.converts ? [] : filters.map(({ term }) => term))]) {
    if (currency) terms.keep(fieldTerm(source, currency));
  }
  const period = await blaming('period', () => periodFilters(source, query.period));
  const where = await blaming('where', () => compileFilters(ctx.actor.locale, [...period, ...filters], !ctx.isLiteral));
  for (const related of query.related ?? [])
    narrow(where, await blaming('related', () => compileRelated(source, related)));
  const weighs = !ctx.isListing && (grouped || asked.some(({ term }) => term.column.type === 'money'));
  const rule = weighs && (await source.root.table.hooks?.narrowTotals?.(source, filters, where));
  if (rule) narrow(where, rule);
  if (query.latest_per?.length) {
    const date = asked.find(({ term }) => isTemporal(term.column) && term.field)?.term;
    const per = await blaming('latest_per', () => (query.latest_per ?? []).map((text) => terms.find(text)));
    narrow(where, await blaming('latest_per', () => compileLatest(source, per, date, where.conditions)));
  }
  return {
    source,
    terms: grouped
      ? terms.all.toSorted((a, b) => Number(a.aggregate ?? false) - Number(b.aggregate ?? false))
      : terms.all,
    grouped,
    where,
    having: await compileFilters(ctx.actor.locale, having, true),
    order: asked.length > 0 ? asked : defaultOrder(source, terms.all, grouped),
    limit: rowLimit(query, grouped),
    filtered: [...period, ...filters].map(({ term }) => term),
    notes: [...where.notes, ...terms.all.flatMap((term) => repetitionNote(source, term))],
  };
}

function narrow(where: CompiledFilters, { conditions, description, notes }: CompiledFilters): void {
  where.conditions.push(...conditions);
  where.description.push(...description);
  where.notes.push(...notes);
}

export function rowLimit({ limit }: Query, grouped: boolean): number {
  if (limit === null || limit === undefined) return grouped ? DEFAULT_GROUPS : DEFAULT_RECORDS;
  if (!Number.isInteger(limit) || limit < 1)
    throw new Refusal('invalid', 'limit is a whole number from 1, or null.', 'limit');
  return Math.min(limit, MAX_ROWS);
}

export function splitOrdering(ordering: string): { text: string; descending: boolean } {
  const words = ordering.trim().split(/\s+/);
  const direction = words.length > 1 && /^(asc|desc)$/i.test(words.at(-1) ?? '') ? words.pop() : undefined;
  return { text: words.join(' '), descending: direction?.toLowerCase() === 'desc' };
}

export function splitHaving(having: string): { text: string; op: Operator; value: string } {
  const [, text, op, value] = /^([^<>=!]+)(>=|<=|!=|=|>|<)([^<>=!]+)$/.exec(having) ?? [];
  if (!text || !op || !value) {
    throw new Refusal('invalid', 'Write having as a total, a sign and a value: "count(*) > 2".');
  }
  return { text: text.trim(), op: op as Operator, value: value.trim() };
}

/** The terms of a result, each once, however often and under whatever name the query mentions it. */
class Terms {
  readonly all: Term[] = [];
  /** Renamed terms, by the name they had. */
  private readonly spellings = new Map<string, Term>();

  constructor(private readonly source: Source) {}

  /** Takes `expression` or `expression as name`. */
  add(text: string): Term {
    const [, expression = text, name] = /^(.+)\sas\s+([a-z]\w{0,39})$/i.exec(text.trim()) ?? [];
    const term = this.keep(this.find(expression));
    if (name) this.rename(term, name);
    return term;
  }

  find(text: string): Term {
    const named = this.all.find(({ name }) => name === text.trim());
    if (named) return named;
    const term = parseTerm(this.source, text);
    if (!term.aggregate && term.fields.length === 0) throw new Refusal('invalid', `"${text}" names no column.`);
    return this.same(term) ?? term;
  }

  keep(term: Term): Term {
    const same = this.same(term);
    if (same) return same;
    this.assertFree(term.name);
    this.all.push(term);
    return term;
  }

  /** A listed record starts with its key, so that a later action can name it. */
  addRecord(everyColumn: boolean): void {
    const { root, ctx } = this.source;
    const { primaryKey, attached } = root.table;
    const columns = visibleColumns(root.table, ctx.forModel).map((column) => ({ node: root, column }));
    const chosen = this.all.splice(0);
    for (const field of columns) {
      const isPlain = field.column.type !== 'file' && (attached || field.column.key !== 'created_at');
      if (primaryKey.includes(field.column.key) || (everyColumn && isPlain)) {
        const term = fieldTerm(this.source, field);
        this.keep(chosen.find((each) => isSame(each, term)) ?? term);
      }
    }
    for (const term of chosen) this.keep(term);
  }

  private rename(term: Term, name: string): void {
    if (name === term.name) return;
    this.assertFree(name);
    this.spellings.set(term.name, term);
    term.name = name;
  }

  private assertFree(name: string): void {
    if (this.all.some((term) => term.name === name)) throw new Refusal('invalid', `Two results are named "${name}".`);
  }

  private same(term: Term): Term | undefined {
    return this.all.find((each) => isSame(each, term) || (!term.field && each === this.spellings.get(term.name)));
  }
}

function isSame(a: Term, b: Term): boolean {
  if (a.field || b.field) return a.field?.node === b.field?.node && a.field?.column === b.field?.column;
  return a.name === b.name;
}

function assertSize(query: Query): void {
  for (const [part, most] of Object.entries(MAX_ITEMS)) {
    const items = query[part as keyof typeof MAX_ITEMS] ?? [];
    if (items.length > most) throw new Refusal('limit', `${part} takes ${most} items at most.`, part);
  }
}

function parseHaving(source: Source, terms: Terms, having: string): Filter {
  const { text, op, value } = splitHaving(having);
  const term = terms.add(text);
  if (!term.aggregate) throw new Refusal('invalid', `"${text}" is not a total. Filter on it with where.`);
  return filterOn(source, term, { op, values: [value] });
}

/** Summing `invoice.total` over lines counts an invoice once for each of its lines, which may or may not be meant. */
function repetitionNote({ root }: Source, { name, additive, column, fields }: Term): string[] {
  const isRepeated = additive && column !== COUNT && fields.length > 0 && fields.every(({ node }) => node !== root);
  return isRepeated ? [`${name} takes a value once for each ${root.table.key} row that points to it.`] : [];
}

/** The newest records first; groups in the order of time, or else the largest first. */
function defaultOrder(source: Source, terms: Term[], grouped: boolean): Ordering[] {
  if (!grouped) {
    const date = source.find(source.root, source.root.table.dateColumn);
    return date ? [{ term: fieldTerm(source, date), descending: true }] : [];
  }
  const time = terms.find(({ aggregate, column }) => !aggregate && isTemporal(column));
  if (time) return [{ term: time, descending: false }];
  const total = terms.find(({ aggregate }) => aggregate);
  return total ? [{ term: total, descending: true }] : [];
}
