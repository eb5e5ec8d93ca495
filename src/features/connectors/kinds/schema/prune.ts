// Makes a small strict schema from a loose one of any size. An object that does not fit, or whose keys are free,
// is asked for as JSON text, so that pruning shortens a tool and never takes an argument away.
import { Refusal } from '../../../../core/refusal.js';
import type { StrictSchema } from '../../operation.js';
import { clean, sentences } from '../words.js';
import { type Encoding, pathTo } from './encoding.js';
import { isNullable, type ReadShape, type Shape, typeOf } from './shape.js';

/** Objects are spelled out, nearest to the root first, while the tool has no more properties than this. */
const PROPERTY_BUDGET = 100;
/** A model's strict mode takes 1,000 listed values in one tool, 10 levels, and far more properties than are of use. */
const MOST = { arguments: 200, levels: 5, listLevels: 3, valuesInList: 40, valuesInTool: 400 };
const NOTE_LENGTH = { argument: 200, inner: 90 };
const SCALARS = ['string', 'number', 'integer', 'boolean'];
const FORMATS = ['date', 'date-time', 'time', 'email', 'uuid'];
/** A name is shown as it is, so it must not be able to carry a sentence. */
const PLAIN_NAME = /^(?!__proto__$)[\p{L}\p{N} _$@#.:/[\]<>=+-]{1,64}$/u;

export interface Pruned {
  input: StrictSchema;
  encoding: Encoding;
}

interface Pruning {
  read: ReadShape;
  /** The objects to spell out, by path. */
  spelled: Set<string>;
  encoding: Encoding;
  valuesLeft: number;
}

interface Place {
  shape: Shape;
  path: string;
  /** The properties on the way here. Meeting one again is a cycle. */
  trail: unknown[];
}

export function prune(schema: unknown, read: ReadShape): Pruned {
  const root = read(schema);
  if (root.properties.size > MOST.arguments) throw new Refusal('limit', `It has over ${MOST.arguments} arguments.`);
  const odd = root.required.find((name) => !PLAIN_NAME.test(name));
  if (odd !== undefined) throw new Refusal('invalid', `It needs an argument whose name is unusable: ${odd}`);
  const encoding: Encoding = { jsonText: [], keptNulls: [] };
  const pruning = { read, encoding, spelled: chooseObjects(root, read), valuesLeft: MOST.valuesInTool };
  return { input: objectSchema(pruning, root, ''), encoding };
}

/** Level by level, and the smallest first, so that one wide object does not crowd out its neighbours. */
function chooseObjects(root: Shape, read: ReadShape): Set<string> {
  const spelled = new Set<string>();
  let left = PROPERTY_BUDGET;
  let places: Place[] = [{ shape: root, path: '', trail: [] }];
  for (let level = 0; level < MOST.levels; level++) {
    const deeper: Place[] = [];
    for (const { shape, path, trail } of places.sort((a, b) => a.shape.properties.size - b.shape.properties.size)) {
      const properties = writable(shape, read);
      const isFree = properties.length === 0 && !shape.isClosed;
      const hasOddName = properties.some(([name]) => !PLAIN_NAME.test(name));
      if (path && (isFree || hasOddName || properties.length > left)) continue;
      spelled.add(path);
      left -= properties.length;
      for (const [name, schema] of properties.filter(([, schema]) => !trail.includes(schema))) {
        deeper.push(...objectsAt({ shape: read(schema), path: pathTo(path, name), trail: [...trail, schema] }, read));
      }
    }
    places = deeper;
  }
  return spelled;
}

/** The place itself if it takes an object, and likewise its items. */
function objectsAt(place: Place, read: ReadShape, listLevel = 0): Place[] {
  const { types = [], items } = place.shape;
  const own = types.includes('object') ? [place] : [];
  if (!types.includes('array') || listLevel >= MOST.listLevels) return own;
  return [...own, ...objectsAt({ ...place, shape: read(items), path: pathTo(place.path) }, read, listLevel + 1)];
}

function writable(shape: Shape, read: ReadShape): [string, unknown][] {
  return [...shape.properties].filter(([name, schema]) => {
    const { readOnly, deprecated } = read(schema).notes;
    return schema !== false && readOnly !== true && (deprecated !== true || shape.required.includes(name));
  });
}

function objectSchema(pruning: Pruning, shape: Shape, path: string): StrictSchema {
  const properties: Record<string, StrictSchema> = {};
  for (const [name, schema] of writable(shape, pruning.read)) {
    if (!PLAIN_NAME.test(name)) continue;
    const [inner, innerPath] = [pruning.read(schema), pathTo(path, name)];
    const isRequired = shape.required.includes(name);
    if (isRequired && isNullable(inner)) pruning.encoding.keptNulls.push({ path, name });
    const { description: hint, ...strict } = valueSchema(pruning, inner, innerPath);
    const note = clean(inner.notes.description, path ? NOTE_LENGTH.inner : NOTE_LENGTH.argument);
    const description = sentences(note, hint);
    properties[name] = {
      ...(isRequired && !isNullable(inner) ? strict : orNull(strict)),
      ...(description && { description }),
    };
  }
  return { type: 'object', properties, required: Object.keys(properties), additionalProperties: false };
}

function valueSchema(pruning: Pruning, shape: Shape, path: string, listLevel = 0): StrictSchema {
  const types = shape.types?.filter((type) => [...SCALARS, 'object', 'array'].includes(type)) ?? [];
  const isTooDeep = types.includes('array') && listLevel >= MOST.listLevels;
  if (types.length === 0 || isTooDeep || (types.includes('object') && !pruning.spelled.has(path))) {
    pruning.encoding.jsonText.push(path);
    const keys = clean(writableNames(shape, pruning.read).join(', '), NOTE_LENGTH.argument);
    return { type: 'string', description: keys ? `JSON text, with keys from: ${keys}` : 'JSON text.' };
  }
  const options = types.map((type): StrictSchema => {
    if (type === 'object') return objectSchema(pruning, shape, path);
    if (type !== 'array') return scalarSchema(pruning, shape, type);
    return { type, items: valueSchema(pruning, pruning.read(shape.items), pathTo(path), listLevel + 1) };
  });
  return options.length > 1 ? { anyOf: options } : (options[0] as StrictSchema);
}

/** The required ones first, since the list may be cut. */
function writableNames(shape: Shape, read: ReadShape): string[] {
  const names = writable(shape, read).map(([name]) => name);
  return [...new Set([...names.filter((name) => shape.required.includes(name)), ...names])];
}

function scalarSchema(pruning: Pruning, { values: all = [], notes }: Shape, type: string): StrictSchema {
  const values = [...new Set(all)].filter((value) => typeOf(value) === (type === 'integer' ? 'number' : type));
  const isPlain = values.every((value) => clean(String(value), 80) === String(value));
  if (values.length > 0 && isPlain && values.length <= Math.min(MOST.valuesInList, pruning.valuesLeft)) {
    pruning.valuesLeft -= values.length;
    return { type, enum: values };
  }
  const schema: StrictSchema = { type };
  if (values.length > 0) schema.description = `Such as ${clean(values.join(', '), NOTE_LENGTH.inner)}`;
  if (type === 'string' && FORMATS.includes(String(notes.format))) schema.format = String(notes.format);
  if (type === 'string' && notes.format === 'binary') schema.description = 'The text of a file, or a base64 data: URL.';
  for (const bound of type === 'number' || type === 'integer' ? (['minimum', 'maximum'] as const) : []) {
    const value = notes[bound];
    if (typeof value === 'number' && Math.abs(value) < Number.MAX_SAFE_INTEGER) schema[bound] = value;
  }
  return schema;
}

function orNull(schema: StrictSchema): StrictSchema {
  if (schema.anyOf) return { anyOf: [...schema.anyOf, { type: 'null' }] };
  return { ...schema, type: [String(schema.type), 'null'], ...(schema.enum && { enum: [...schema.enum, null] }) };
}
