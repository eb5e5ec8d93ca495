// From zod to the JSON Schema of OpenAPI 3.1.
import { type ZodType, z } from 'zod';
import { textInput } from '../../core/actions/action.js';

export type Schema = z.core.JSONSchema.JSONSchema;

/** A schema with a title is kept in `named`, and referred to. */
export function toSchema(type: ZodType, use: 'request' | 'answer', named: Record<string, Schema>): Schema {
  // What a preprocessed input takes is known only from its output.
  const { $schema: _, ...schema } = z.toJSONSchema(type, {
    io: 'output',
    unrepresentable: 'any',
    override({ zodSchema: { _zod }, jsonSchema }) {
      if (_zod.def.type === 'pipe' && _zod.def.out === textInput.def.out)
        jsonSchema.type = ['string', 'number'] as never;
      // An answer may gain properties.
      if (use === 'answer' && jsonSchema.additionalProperties === false) delete jsonSchema.additionalProperties;
      if (jsonSchema.minimum === Number.MIN_SAFE_INTEGER) delete jsonSchema.minimum;
      if (jsonSchema.maximum === Number.MAX_SAFE_INTEGER) delete jsonSchema.maximum;
      if (jsonSchema.format === 'uuid') delete jsonSchema.pattern;
      delete jsonSchema.propertyNames;
    },
  });
  return simplify(schema, named);
}

function simplify(schema: Schema, named: Record<string, Schema>): Schema {
  const inner = (each: unknown): Schema => simplify(each as Schema, named);
  const { properties, items, anyOf } = schema;
  const simple = withNullAsType({
    ...schema,
    ...(properties && {
      properties: Object.fromEntries(Object.entries(properties).map(([key, each]) => [key, inner(each)])),
    }),
    ...(items && { items: inner(items) }),
    ...(anyOf && { anyOf: anyOf.map(inner) }),
  });
  if (!simple.title) return simple;
  named[simple.title] = simple;
  return { $ref: `#/components/schemas/${simple.title}` };
}

/** `type: [x, "null"]` says what `anyOf` does in half the words, and client generators read it better. */
function withNullAsType(schema: Schema): Schema {
  const { anyOf: [some, none, other] = [], ...rest } = schema;
  if (!some?.type || some.const !== undefined || none?.type !== 'null' || other) return schema;
  const type = [some.type, 'null'].flat() as never;
  return { ...some, ...rest, type, ...(some.enum && { enum: [...some.enum, null] }) };
}
