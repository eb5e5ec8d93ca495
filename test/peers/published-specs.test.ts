// Descriptions that their vendors publish. `connect` checks every tool against the strict rules.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { buildSchema, parse, validate } from 'graphql';
import { describe, expect, it } from 'vitest';
import { type FieldBinding, toQuery } from '../../src/features/connectors/kinds/graphql/query.js';
import type { Loaded, Operation } from '../../src/features/connectors/operation.js';
import { searchOperations } from '../../src/features/connectors/search/index.js';
import { connect } from '../features/connectors/kinds/support.js';
import { SHARED } from '../support/specs.js';
import { FIRST, HELD_OUT, type Labelled, SECOND, THIRD } from './xero-requests.js';

/** The tenth tool is the search itself. */
const OFFERED = 9;

const specAt = (file: string) => join(SHARED ?? '', 'public/specs', file);

function expectUsable({ operations, skipped }: Loaded, count: number) {
  expect(operations.length + skipped.length).toBe(count);
  expect(skipped.length).toBeLessThan(count * 0.05);
  expect(new Set(operations.map(({ name }) => name)).size).toBe(operations.length);
  expect(
    operations.filter(({ name, input }) => !/^\w{1,40}$/.test(name) || JSON.stringify(input).length > 20_000),
  ).toEqual([]);
}

function hits(operations: Operation[], requests: Labelled[]): number {
  const isHit = ([request, ...right]: Labelled) =>
    searchOperations(operations, request, OFFERED).some(({ original = '' }) => right.includes(original));
  return requests.filter(isHit).length;
}

describe.skipIf(!SHARED)('a published description', () => {
  it("loads, Xero's, and the search finds what people ask for", async () => {
    const xero = await connect('openapi', { location: specAt('xero-accounting.yaml') });
    expectUsable(xero, 235);
    const invoice = xero.named('create_invoices').input.properties?.body.properties?.Invoices.items;
    expect(invoice?.properties?.LineItems.items?.required).toContain('UnitAmount');
    expect(xero.named('get_contacts').paging).toMatchObject({ style: 'page', items: ['Contacts'] });
    for (const requests of [FIRST, SECOND, THIRD, HELD_OUT])
      expect(hits(xero.operations, requests)).toBeGreaterThanOrEqual(27);
  });

  it("loads, OpenAI's", async () => {
    const openai = await connect('openapi', { location: specAt('openai.json') });
    expectUsable(openai, 288);
    expect(openai.named('list_files').paging).toMatchObject({ argument: 'after', items: ['data'] });
    expect(openai.named('get_response').paging).toBeUndefined();
  });

  it("loads, GitHub's, and each preset query is valid in it and within the limits", async () => {
    const schemaFile = specAt('github.graphql');
    const github = await connect('graphql', { location: 'https://graphql.example', schemaFile });
    expectUsable(github, 278);
    const schema = buildSchema(readFileSync(schemaFile, 'utf8'), { assumeValid: true });
    const errors = github.operations.flatMap((operation) => {
      const binding = operation.binding as FieldBinding;
      const everyArgument = Object.fromEntries(Object.keys(binding.variables).map((name) => [name, 1]));
      return validate(schema, parse(toQuery(binding, everyArgument).query)).map(({ message }) => message);
    });
    expect(errors).toEqual([]);
  });
});
