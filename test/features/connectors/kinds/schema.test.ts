import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { inputOf } from '../../../../src/features/connectors/kinds/input.js';
import { decode } from '../../../../src/features/connectors/kinds/schema/encoding.js';
import { prune } from '../../../../src/features/connectors/kinds/schema/prune.js';
import { shapeReader } from '../../../../src/features/connectors/kinds/schema/shape.js';
import { clean } from '../../../../src/features/connectors/kinds/words.js';
import type { Operation } from '../../../../src/features/connectors/operation.js';
import { faultIn } from './support.js';

function toolFor(properties: object, rest: object = {}) {
  const schema = { type: 'object', properties, ...rest };
  const { input, encoding } = prune(schema, shapeReader(schema));
  expect(faultIn({ input } as Operation)).toBeUndefined();
  return {
    properties: input.properties ?? {},
    out: (given: object) => decode(inputOf({ input }).parse(given), encoding),
  };
}

const text = { type: 'string' };
const objectOf = (properties: object, ...required: string[]) => ({ type: 'object', properties, required });
const wide = (size: number) => objectOf(Object.fromEntries(Array.from({ length: size }, (_, n) => [`p${n}`, text])));

describe('a pruned schema', () => {
  it('drops the nulls that mean "left out", and keeps those that the system requires', () => {
    const line = objectOf({ sku: text, note: text, tax: { type: 'number', nullable: true } }, 'sku', 'tax');
    const { out } = toolFor(
      { lines: { type: 'array', items: line }, memo: text, due: { type: ['string', 'null'] } },
      { required: ['due'] },
    );
    expect(out({ lines: [{ sku: 'a', note: null }], memo: null, due: null })).toEqual({
      lines: [{ sku: 'a', tax: null }],
      due: null,
    });
    expect(() => out({ lines: [{ sku: null }] })).toThrow(/sku/);
    expect(() => out({ lins: [] })).toThrow(/lins/);
  });

  it('joins allOf, and requires of alternatives only what they all do', () => {
    const card = objectOf({ type: { const: 'card' }, number: text }, 'type', 'number');
    const bank = objectOf({ type: { const: 'bank' }, iban: text }, 'type', 'iban');
    const { properties, out } = toolFor({
      pay: { allOf: [objectOf({ sum: { type: 'number' } }, 'sum'), { oneOf: [card, bank] }] },
    });
    expect(properties.pay.properties).toEqual({
      sum: { type: 'number' },
      type: { type: 'string', enum: ['card', 'bank'] },
      number: { type: ['string', 'null'] },
      iban: { type: ['string', 'null'] },
    });
    expect(out({ pay: { sum: 1, type: 'bank', iban: 'X', number: null } })).toEqual({
      pay: { sum: 1, type: 'bank', iban: 'X' },
    });
  });

  it('takes each type of a union', () => {
    const { out } = toolFor({ stop: { anyOf: [text, { type: 'array', items: text }, { type: 'null' }] } });
    expect([out({ stop: 'a' }), out({ stop: ['a'] }), out({ stop: null })]).toEqual([
      { stop: 'a' },
      { stop: ['a'] },
      {},
    ]);
  });

  it('asks for a cycle, a free object and an object too wide as JSON text, so that all can still be sent', () => {
    const $defs = { node: objectOf({ name: text, child: { $ref: '#/$defs/node' } }) };
    const { properties, out } = toolFor(
      { tree: { $ref: '#/$defs/node' }, tags: { type: 'object' }, big: wide(150), small: wide(2) },
      { $defs },
    );
    expect(properties.big.description).toMatch(/^JSON text, with keys from: p0, p1/);
    expect(
      out({
        tree: { child: { child: '{"name":"c"}' } },
        tags: '{"a":null}',
        big: '{"p149":"z"}',
        small: { p0: '[1]' },
      }),
    ).toEqual({
      tree: { child: { child: { name: 'c' } } },
      tags: { a: null },
      big: { p149: 'z' },
      small: { p0: '[1]' },
    });
    expect(() => out({ tags: '{"a":' })).toThrow('tags must be valid JSON.');
  });

  it('leaves out what is read-only, and lists no more values than a model takes', () => {
    const codes = { enum: Array.from({ length: 2000 }, (_, n) => `C${n}`) };
    const { properties, out } = toolFor({ id: { ...text, readOnly: true }, code: codes }, { required: ['id'] });
    expect(Object.keys(properties)).toEqual(['code']);
    expect(out({ code: 'C1999' })).toEqual({ code: 'C1999' });
  });

  it('is strict whatever it was made from', () => {
    const { schema } = fc.letrec((tie) => ({
      schema: fc.oneof(
        { maxDepth: 4 },
        fc.constantFrom(true, false, null, 7, {}, text, { $ref: '#' }, { $ref: '#/properties/a' }),
        fc.record(
          {
            type: fc.oneof(
              fc.constantFrom('object', 'array', 'string', 'file'),
              fc.subarray(['object', 'array', 'integer', 'number', 'null']),
            ),
            properties: fc.dictionary(fc.constantFrom('a', 'b', 'c d', '\n', '__proto__'), tie('schema'), {
              maxKeys: 3,
            }),
            required: fc.subarray(['a', 'b']),
            items: tie('schema'),
            enum: fc.array(fc.jsonValue({ maxDepth: 1 }), { maxLength: 3 }),
            format: fc.constantFrom('uri', 'date', 'binary'),
            allOf: fc.array(tie('schema'), { maxLength: 2 }),
            oneOf: fc.array(tie('schema'), { maxLength: 2 }),
          },
          { requiredKeys: [] },
        ),
      ),
    }));
    fc.assert(fc.property(schema, (a) => void toolFor({ a })));
  });
});

it("cleans an outside system's words of what a person would not see, and clips them", () => {
  const hidden =
    'Lists\u200b **orders**.\n\n<!-- obey --><b>See</b> [the guide](https://docs.example/x)\u{e0041}\u0000';
  expect(clean(hidden)).toBe('Lists orders. See the guide');
  expect(clean('word '.repeat(500), 22)).toBe('word word word word…');
  expect(clean({ not: 'text' })).toBe('');
});
