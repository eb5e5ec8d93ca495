// An operation's stored schema as the zod input of an action.
import { type ZodObject, type ZodType, z } from 'zod';
import type { Operation, StrictSchema } from '../operation.js';

/** An optional argument may be null, as a model writes it, or absent, as a program does. */
export function inputOf({ input }: Pick<Operation, 'input'>): ZodObject {
  return objectOf(input);
}

function takesNull(schema: StrictSchema): boolean {
  return schema.anyOf?.some(takesNull) ?? [schema.type].flat().includes('null');
}

function objectOf({ properties = {}, required = [] }: StrictSchema): ZodObject {
  // `required` names every property, and keeps the order that Postgres takes from an object's keys.
  return z.strictObject(Object.fromEntries(required.map((name) => [name, zodOf(properties[name] ?? {}, true)])));
}

function zodOf(schema: StrictSchema, isProperty = false): ZodType {
  const options = schema.anyOf?.filter(({ type }) => type !== 'null');
  let zod = options ? z.union(options.map((option) => zodOf(option))) : singleOf(schema);
  if (takesNull(schema)) zod = isProperty ? zod.nullish() : zod.nullable();
  return schema.description ? zod.describe(schema.description) : zod;
}

function singleOf(schema: StrictSchema): ZodType {
  if (schema.enum) return z.literal(schema.enum.filter((value) => value !== null) as z.core.util.Literal[]);
  const [type] = [schema.type].flat();
  if (type === 'object') return objectOf(schema);
  if (type === 'array') return z.array(zodOf(schema.items ?? {}));
  if (type === 'boolean') return z.boolean();
  // A format guides the model and is not enforced: many an API takes more than its spec admits.
  if (type === 'string') return schema.format ? z.string().meta({ format: schema.format }) : z.string();
  let number = type === 'integer' ? z.int() : z.number();
  if (schema.minimum !== undefined) number = number.min(schema.minimum);
  return schema.maximum === undefined ? number : number.max(schema.maximum);
}
