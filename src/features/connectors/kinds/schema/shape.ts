// Reads one level of any JSON Schema, of OpenAPI 3.0 or 3.1, with `$ref`, `allOf`, `anyOf` and `oneOf` folded away.
import { asObject, isObject, type JsonObject } from '../../../../core/json.js';
import { asList, lookUp } from '../json.js';

export interface Shape {
  /** Absent when any type will do. */
  types?: string[];
  values?: unknown[];
  /** These hold schemas that have not been read yet, which is what makes cycles harmless. */
  properties: Map<string, unknown>;
  items?: unknown;
  required: string[];
  /** An object takes no keys but its properties. */
  isClosed: boolean;
  /** The keywords that only describe, such as `description`, `format` and `readOnly`. */
  notes: JsonObject;
}

export type ReadShape = (schema: unknown) => Shape;

const ANYTHING: Shape = { properties: new Map(), required: [], isClosed: false, notes: {} };
const NOTES = ['description', 'format', 'default', 'minimum', 'maximum', 'readOnly', 'deprecated', 'nullable'];

/** `document` is what a `$ref` is looked up in. */
export function shapeReader(document: unknown): ReadShape {
  const known = new Map<JsonObject, Shape>();

  function read(schema: unknown): Shape {
    if (!isObject(schema)) return ANYTHING;
    const earlier = known.get(schema);
    if (earlier) return earlier;
    // A schema that is made of itself adds nothing the second time.
    known.set(schema, ANYTHING);
    try {
      const parts = [ownShape(schema), ...asList(schema.allOf).map(read)];
      if (typeof schema.$ref === 'string') parts.push(read(lookUp(document, schema.$ref)));
      for (const options of [asList(schema.anyOf), asList(schema.oneOf)]) {
        if (options.length > 0) parts.push(options.map(read).reduce(either));
      }
      const shape = parts.reduce(both);
      known.set(schema, shape);
      return shape;
    } catch (error) {
      known.delete(schema);
      throw error;
    }
  }
  return read;
}

export function isNullable({ types, notes }: Shape): boolean {
  return notes.nullable === true || (types?.includes('null') ?? false);
}

function ownShape(schema: JsonObject): Shape {
  const values = 'const' in schema ? [schema.const] : Array.isArray(schema.enum) ? schema.enum : undefined;
  const implied = schema.properties ? ['object'] : schema.items ? ['array'] : values?.map(typeOf);
  return {
    types: schema.type ? [schema.type].flat().map(String) : implied && [...new Set(implied)],
    values,
    properties: new Map(Object.entries(asObject(schema.properties))),
    items: schema.items,
    required: asList(schema.required).map(String),
    isClosed: schema.additionalProperties === false,
    notes: Object.fromEntries(NOTES.filter((note) => note in schema).map((note) => [note, schema[note]])),
  };
}

export function typeOf(value: unknown): string {
  return value === null ? 'null' : Array.isArray(value) ? 'array' : typeof value;
}

function both(a: Shape, b: Shape): Shape {
  return {
    types: common(a.types, b.types),
    values: common(a.values, b.values),
    ...joinInner(a, b, 'allOf'),
    required: [...a.required, ...b.required],
    isClosed: a.isClosed || b.isClosed,
    notes: { ...b.notes, ...a.notes },
  };
}

/**
 * Objects that are alternatives become one, which requires only what all of them do. That is far shorter than a
 * list of near copies, and the outside system still judges the combination.
 */
function either(a: Shape, b: Shape): Shape {
  const types = a.types && b.types && [...new Set([...a.types, ...b.types])];
  if (a.types?.join() === 'null') return { ...b, types };
  if (b.types?.join() === 'null') return { ...a, types };
  const objects = [a, b].filter((shape) => shape.types?.includes('object') ?? true);
  const scalars = [a, b].filter((shape) => shape.types?.some((type) => !/^(object|array|null)$/.test(type)) ?? true);
  const isListed = scalars.length > 0 && scalars.every((shape) => shape.values);
  const shared = Object.entries(a.notes).filter(([note, value]) => note === 'description' || b.notes[note] === value);
  return {
    types,
    values: isListed ? [...new Set(scalars.flatMap((shape) => shape.values))] : undefined,
    ...joinInner(a, b, 'anyOf'),
    required: objects[0]?.required.filter((name) => objects.every((shape) => shape.required.includes(name))) ?? [],
    isClosed: objects.every((shape) => shape.isClosed),
    notes: Object.fromEntries(shared),
  };
}

/** Where two lists contradict each other, the first wins: authors write `allOf` to override, too. */
function common<T>(a: T[] | undefined, b: T[] | undefined): T[] | undefined {
  const shared = a?.filter((item) => b?.includes(item));
  return shared?.length ? shared : (a ?? b);
}

function joinInner(a: Shape, b: Shape, keyword: 'allOf' | 'anyOf'): Pick<Shape, 'properties' | 'items'> {
  const join = (one: unknown, other: unknown): unknown =>
    one && other && one !== other ? { [keyword]: [one, other] } : (one ?? other);
  const properties = new Map(a.properties);
  for (const [name, schema] of b.properties) properties.set(name, join(properties.get(name), schema));
  return { properties, items: join(a.items, b.items) };
}
