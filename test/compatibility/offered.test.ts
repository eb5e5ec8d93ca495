// What the last release offered may grow and never shrink. `npm run release:snapshot` rewrites offered.txt at a release.
import { readFileSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { z } from 'zod';
import { useKontor } from '../support/kontor.js';
import { losses, schemaFacts } from './facts.js';
import { listOffered, SNAPSHOT } from './offered.js';
import { routeFacts } from './routes.js';

const k = useKontor();
const released = readFileSync(SNAPSHOT, 'utf8').trimEnd().split('\n');

it('still offers all that the release did', async () => {
  expect(losses(released, await listOffered(k))).toEqual([]);
});

it('does not count a route that is not there', async () => {
  const routes = {
    PORT: ['GET /gone', 'POST /health', 'GET /v1/gone'],
    CONSOLE_PORT: ['GET /gone', 'GET /console/gone'],
  };
  expect(await routeFacts(k, routes)).toEqual([]);
});

describe('the comparison', () => {
  const line = z.object({ price: z.number() });
  const fields = { name: z.string().max(60), role: z.enum(['admin', 'member']).nullish(), lines: z.array(line) };
  const after = (changes, subject = 'input') => {
    const factsOf = (shape) => schemaFacts(subject, z.toJSONSchema(z.object(shape), { io: 'input' }));
    return losses(factsOf(fields), factsOf({ ...fields, ...changes }));
  };

  it.each([
    'cli kontor import --encoding',
    'settings.DATA_DIR',
    'export defineAction',
    'quick command /expense',
    'action undo input.change_ids',
    'action add_expense input.gross_amount',
    'mcp add_record input.values',
    'rest POST /v1/invoices body.lines[].unit_price',
    'route PORT POST /webhook',
    'route CONSOLE_PORT GET /console/people',
  ])('names %s when it is gone', (subject) => {
    const rest = released.filter((each) => each.split(': ')[0] !== subject);
    expect(losses(released, rest)).toEqual([`${subject} is missing`]);
  });

  it.each([
    ['input.city is newly required', { city: z.string() }],
    ['input.lines[].unit is newly required', { lines: z.array(line.extend({ unit: z.string() })) }],
    ['input.role is newly required', { role: z.enum(['admin', 'member']).nullable() }],
    ['input.role no longer takes "member"', { role: z.enum(['admin']).nullish() }],
    ['input.role no longer takes null', { role: z.enum(['admin', 'member']).optional() }],
    ['input.lines[].price no longer takes number', { lines: z.array(z.object({ price: z.int() })) }],
    ['input.name no longer takes string', { name: z.enum(['Ada']) }],
    ['input.name is narrowed to maxLength=30', { name: z.string().max(30) }],
    ['input.name is narrowed to minLength=1', { name: z.string().min(1).max(60) }],
  ])('finds that %s', (loss, changes) => {
    expect(after(changes)).toEqual([loss]);
  });

  it('finds a newly required flag, and an answer that promises less', () => {
    expect(losses(released, [...released, 'cli kontor export --year: required string'])).toEqual([
      'cli kontor export --year is newly required',
    ]);
    expect(after({ name: z.string().nullish() }, 'answer')).toEqual([
      'answer.name is no longer required',
      'answer.name may now be null',
    ]);
  });

  it('passes additions, wider types and new wording', () => {
    const name = z.string().max(80).optional().describe('Reworded');
    expect(after({ name, role: z.string().nullish(), address: z.object({ city: z.string() }).optional() })).toEqual([]);
    expect(after({ city: z.string(), role: z.enum(['admin', 'member', 'viewer']).nullish() }, 'answer')).toEqual([]);
  });
});
