// OpenAI's strict mode: https://platform.openai.com/docs/guides/structured-outputs#supported-schemas
import { type ZodType, z } from 'zod';
import { toPortablePattern } from './pattern.js';

type Schema = z.core.JSONSchema.JSONSchema;

const FORMATS = new Set(['date-time', 'time', 'date', 'duration', 'email', 'hostname', 'ipv4', 'ipv6', 'uuid']);
const BOUNDS = ['minimum', 'maximum', 'exclusiveMinimum', 'exclusiveMaximum', 'multipleOf', 'minItems', 'maxItems'];

const made = { strict: new WeakMap<ZodType, object>(), loose: new WeakMap<ZodType, object>() };

interface Conversion {
  named: Record<string, Schema>;
  isStrict: boolean;
}

/**
 * The JSON Schema that a model is shown for a tool's input. Throws when strict mode cannot express it.
 *
 * Strict mode has no optional properties, so the model writes null for what it leaves out, also where `input`
 * says `.optional()` or `.default()`. Limits on a string's length are not shown; `input` still checks them.
 */
export function toStrictSchema(input: ZodType): object {
  return convert(input, true);
}

/** The same, except that what may be left out is not `required`. Some servers refuse a call that lacks such a field. */
export function toLooseSchema(input: ZodType): object {
  return convert(input, false);
}

function convert(input: ZodType, isStrict: boolean): object {
  const cache = isStrict ? made.strict : made.loose;
  let schema = cache.get(input);
  if (!schema) {
    const root = z.toJSONSchema(input, { io: 'input', cycles: 'throw' });
    if (root.type !== 'object') throw notStrict('input', 'is not an object');
    schema = tighten(root, 'input', { named: root.$defs ?? {}, isStrict });
    cache.set(input, schema);
  }
  return schema;
}

function tighten(node: Schema | boolean | undefined, path: string, how: Conversion): Schema {
  if (typeof node !== 'object') throw notStrict(path, 'has no type');
  const { $ref, ...own } = node;
  if ($ref) return tighten({ ...how.named[$ref.replace('#/$defs/', '')], ...own }, path, how);
  if (node.allOf || node.not || node.prefixItems) throw notStrict(path, 'is an intersection, a negation or a tuple');

  const described = node.description ? { description: node.description } : {};
  const choices = node.anyOf ?? node.oneOf;
  if (choices) return { ...either(choices.map((choice) => tighten(choice, path, how))), ...described };
  if (!node.type && !node.enum) throw notStrict(path, 'has no type');

  const values = 'const' in node ? [node.const ?? null] : node.enum;
  const schema: Schema = { type: node.type ?? typesOf(values ?? []), ...described };
  if (values && node.type !== 'null') schema.enum = values;
  const pattern = node.pattern && toPortablePattern(node.pattern);
  // A format says in one word what its pattern says in a hundred tokens.
  if (node.format && FORMATS.has(node.format)) schema.format = node.format;
  else if (pattern) schema.pattern = pattern;
  for (const bound of BOUNDS) {
    const value = node[bound];
    if (typeof value === 'number' && Math.abs(value) < Number.MAX_SAFE_INTEGER) schema[bound] = value;
  }
  if (node.type === 'array') schema.items = tighten(node.items as Schema | undefined, `${path}[]`, how);
  if (node.type === 'object') {
    if (node.additionalProperties || !node.properties) throw notStrict(path, 'takes keys that it does not name');
    schema.properties = {};
    for (const [key, property] of Object.entries(node.properties)) {
      const tight = tighten(property, `${path}.${key}`, how);
      schema.properties[key] = node.required?.includes(key) ? tight : either([tight, { type: 'null' }]);
    }
    schema.required = how.isStrict ? Object.keys(node.properties) : (node.required ?? []);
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
