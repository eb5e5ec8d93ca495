// OpenAI's strict mode: https://platform.openai.com/docs/guides/structured-outputs#supported-schemas
import { type ZodType, z } from 'zod';

type Schema = z.core.JSONSchema.JSONSchema;

const FORMATS = new Set(['date-time', 'time', 'date', 'duration', 'email', 'hostname', 'ipv4', 'ipv6', 'uuid']);
const BOUNDS = ['minimum', 'maximum', 'exclusiveMinimum', 'exclusiveMaximum', 'multipleOf', 'minItems', 'maxItems'];

const made = new WeakMap<ZodType, object>();

/**
 * The JSON Schema that a model is shown for a tool's input. Throws when strict mode cannot express it.
 *
 * Strict mode has no optional properties, so the model writes null for what it leaves out, also where `input`
 * says `.optional()` or `.default()`. Limits on a string's length are not shown; `input` still checks them.
 */
export function toStrictSchema(input: ZodType): object {
  let schema = made.get(input);
  if (!schema) {
    const loose = z.toJSONSchema(input, { io: 'input', cycles: 'throw' });
    if (loose.type !== 'object') throw notStrict('input', 'is not an object');
    schema = tighten(loose, 'input', loose.$defs ?? {});
    made.set(input, schema);
  }
  return schema;
}

function tighten(node: Schema | boolean | undefined, path: string, named: Record<string, Schema>): Schema {
  if (typeof node !== 'object') throw notStrict(path, 'has no type');
  const { $ref, ...own } = node;
  if ($ref) return tighten({ ...named[$ref.replace('#/$defs/', '')], ...own }, path, named);
  if (node.allOf || node.not || node.prefixItems) throw notStrict(path, 'is an intersection, a negation or a tuple');

  const described = node.description ? { description: node.description } : {};
  const choices = node.anyOf ?? node.oneOf;
  if (choices) return { ...either(choices.map((choice) => tighten(choice, path, named))), ...described };
  if (!node.type && !node.enum) throw notStrict(path, 'has no type');

  const values = 'const' in node ? [node.const ?? null] : node.enum;
  const schema: Schema = { type: node.type ?? typesOf(values ?? []), ...described };
  if (values && node.type !== 'null') schema.enum = values;
  // A format says in one word what its pattern says in a hundred tokens.
  if (node.format && FORMATS.has(node.format)) schema.format = node.format;
  else if (node.pattern) schema.pattern = node.pattern;
  for (const bound of BOUNDS) {
    const value = node[bound];
    if (typeof value === 'number' && Math.abs(value) < Number.MAX_SAFE_INTEGER) schema[bound] = value;
  }
  if (node.type === 'array') schema.items = tighten(node.items as Schema | undefined, `${path}[]`, named);
  if (node.type === 'object') {
    if (node.additionalProperties || !node.properties) throw notStrict(path, 'takes keys that it does not name');
    schema.properties = {};
    for (const [key, property] of Object.entries(node.properties)) {
      const tight = tighten(property, `${path}.${key}`, named);
      schema.properties[key] = node.required?.includes(key) ? tight : either([tight, { type: 'null' }]);
    }
    schema.required = Object.keys(node.properties);
    schema.additionalProperties = false;
  }
  return schema;
}

/** The shortest schema that takes any of the choices. */
function either(choices: Schema[]): Schema {
  const real = choices.filter((choice) => choice.type !== 'null');
  const [only] = real;
  if (!only) return { type: 'null' };
  if (real.length > 1)
    return { anyOf: choices.flatMap((choice) => (choice.description ? [choice] : (choice.anyOf ?? [choice]))) };
  if (real.length === choices.length || takesNull(only)) return only;
  if (only.anyOf) return { ...only, anyOf: [...only.anyOf, { type: 'null' }] };
  const type = [only.type, 'null'].flat() as Schema['type'];
  return { ...only, type, ...(only.enum && { enum: [...only.enum, null] }) };
}

function takesNull(schema: Schema): boolean {
  return schema.anyOf?.some(takesNull) ?? [schema.type].flat().includes('null');
}

function typesOf(values: unknown[]): Schema['type'] {
  return [...new Set(values.map((value) => (value === null ? 'null' : typeof value)))] as Schema['type'];
}

function notStrict(path: string, reason: string): Error {
  return new Error(`A tool's ${path} ${reason}, which a strict schema cannot express.`);
}
