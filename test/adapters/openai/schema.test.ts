import { Ajv2020 } from 'ajv/dist/2020.js';
import { describe, expect, it } from 'vitest';
import { type ZodType, z } from 'zod';
import { toStrictSchema } from '../../../src/adapters/openai/schema.js';
import { strictFault } from '../../support/model-rules.js';

const TEXT_OR_NULL = { type: ['string', 'null'] };
const trimmed = <T extends ZodType>(inner: T) => z.preprocess((value) => String(value).trim(), inner);

describe('a strict schema', () => {
  it.each<[string, ZodType, object]>([
    ['required', z.string().min(1).max(80), { type: 'string' }],
    ['nullable', z.string().nullable(), TEXT_OR_NULL],
    ['nullish', z.string().nullish(), TEXT_OR_NULL],
    ['optional', z.string().optional(), TEXT_OR_NULL],
    ['defaulted', z.string().default('x'), TEXT_OR_NULL],
    ['preprocessed', trimmed(z.string()), { type: 'string' }],
    ['preprocessed and nullish', trimmed(z.string().nullish()), TEXT_OR_NULL],
    ['nullish and preprocessed', trimmed(z.string()).nullish(), TEXT_OR_NULL],
    ['transformed', z.string().transform(Number), { type: 'string' }],
    ['described inside', z.string().describe('Why').nullish(), { ...TEXT_OR_NULL, description: 'Why' }],
    ['described outside', z.string().nullish().describe('Why'), { ...TEXT_OR_NULL, description: 'Why' }],
    ['choice', z.enum(['a', 'b']).nullish(), { ...TEXT_OR_NULL, enum: ['a', 'b', null] }],
    ['literal', z.literal('a'), { type: 'string', enum: ['a'] }],
    ['date', z.iso.date(), { type: 'string', format: 'date' }],
    ['URL', z.url(), { type: 'string' }],
    ['integer', z.int().min(1), { type: 'integer', minimum: 1 }],
    ['list', z.array(z.string()).max(3), { type: 'array', items: { type: 'string' }, maxItems: 3 }],
    ['named', z.string().meta({ id: 'name' }), { type: 'string' }],
  ])('has a %s field', (_, field, expected) => {
    expect(toStrictSchema(z.object({ field }))).toEqual({
      type: 'object',
      properties: { field: expected },
      required: ['field'],
      additionalProperties: false,
    });
  });

  it('is strict at every level, and takes null for all that may be left out', () => {
    const line = z.discriminatedUnion('kind', [
      z.object({ kind: z.literal('work'), hours: z.number().default(1) }),
      z.object({ kind: z.literal('part'), price: z.union([z.string(), z.number()]).optional() }),
    ]);
    const input = z.object({ lines: z.array(line), customer: z.object({ name: z.string() }).nullish() });
    const schema = toStrictSchema(z.preprocess((value) => value, input));
    const accepts = new Ajv2020({ allowUnionTypes: true }).compile(schema);
    expect(strictFault(schema)).toBeUndefined();
    expect(
      accepts({
        lines: [
          { kind: 'work', hours: null },
          { kind: 'part', price: null },
        ],
        customer: null,
      }),
    ).toBe(true);
    expect(accepts({ lines: [{ kind: 'part', price: 4 }], customer: { name: 'Acme' } })).toBe(true);
    expect(accepts({ lines: [{ kind: 'work', price: 4 }], customer: null })).toBe(false);
    expect(accepts({ lines: null, customer: null })).toBe(false);
  });

  it('may have no fields', () => {
    expect(strictFault(toStrictSchema(z.object({})))).toBeUndefined();
  });

  it.each<[string, ZodType]>([
    ['has no type', z.any()],
    ['takes keys', z.record(z.string(), z.string())],
    ['takes keys', z.looseObject({})],
    ['is an intersection, a negation or a tuple', z.tuple([z.string()])],
  ])('is refused for a field that %s', (reason, field) => {
    expect(() => toStrictSchema(z.object({ field }))).toThrow(`input.field ${reason}`);
  });

  it('is refused for an input that is no object', () => {
    expect(() => toStrictSchema(z.string())).toThrow('input is not an object');
  });
});
