// Makes a result small enough for a model, and says what is not in it.

/** About 4,000 tokens. */
const MAX_CHARACTERS = 12_000;
const SHORTEST_TEXT = 300;
const FEWEST_KEYS = 60;
const MAX_NOTES = 3;

export interface Shaping {
  /** Names, or the ends of paths such as `contact.name`, at any depth. */
  fields?: string[] | null;
  maxCharacters?: number;
  /** The reply check takes a null total for a sum over no rows, which would let a model call it zero. */
  dropsNulls?: boolean;
}

export interface Shaped {
  data: unknown;
  /** What was left out for size. */
  cut?: string;
  /** The fields that were asked for and have no value anywhere. */
  missing?: string[];
}

export function shape(whole: unknown, { fields, maxCharacters = MAX_CHARACTERS, dropsNulls }: Shaping = {}): Shaped {
  const found = new Set<string>();
  const present = dropsNulls ? withoutNulls(whole) : whole;
  const selected = fields?.length ? select(present, '', fields, found) : undefined;
  const missing = fields?.filter((field) => !found.has(field)) ?? [];
  // When no name fits, the whole shows which there are.
  return { ...toSize(found.size > 0 ? selected : present, maxCharacters), ...(missing.length > 0 && { missing }) };
}

function withoutNulls(value: unknown): unknown {
  return value === undefined
    ? value
    : JSON.parse(JSON.stringify(value, (key, each) => (key ? (each ?? undefined) : each)));
}

/** Undefined when nothing in the value was asked for. An entry of a list keeps its place, so that counts stay true. */
function select(value: unknown, path: string, fields: string[], found: Set<string>): unknown {
  if (typeof value !== 'object' || value === null) return undefined;
  if (Array.isArray(value)) {
    const items = value.map((item) => select(item, path, fields, found));
    return items.some((item) => item !== undefined) ? items.map((item) => item ?? {}) : undefined;
  }
  const entries = Object.entries(value).flatMap(([key, each]) => {
    const here = `${path}.${key.toLowerCase()}`;
    const wanted = fields.filter((field) => here.endsWith(`.${field.toLowerCase().replaceAll('[]', '')}`));
    for (const field of wanted) found.add(field);
    const inner = select(each, here, fields, found);
    const kept = wanted.length > 0 ? each : inner;
    return kept === undefined ? [] : [[key, kept]];
  });
  return entries.length > 0 ? Object.fromEntries(entries) : undefined;
}

function toSize(data: unknown, maxCharacters: number): Shaped {
  const size = (value: unknown): number => JSON.stringify(value)?.length ?? 0;
  if (size(data) <= maxCharacters) return { data };
  for (let room = maxCharacters; room >= 1; room = Math.floor(room * 0.8)) {
    const notes = new Map<string, string>();
    const clipped = clip(data, 'the result', room, notes);
    if (size(clipped) <= maxCharacters)
      return { data: clipped, cut: [...notes.values()].slice(0, MAX_NOTES).join(' ') };
  }
  return { data: clipText(JSON.stringify(data), maxCharacters / 2), cut: 'Only the start of the result is shown.' };
}

/** Keeps the first `room` of everything: entries, keys and characters. */
function clip(value: unknown, name: string, room: number, notes: Map<string, string>): unknown {
  const note = (kept: number, all: number, unit: string): void => {
    if (all > kept && !notes.has(name))
      notes.set(name, `Only the first ${kept} of ${all} ${unit} of ${name} are shown.`);
  };
  if (typeof value === 'string') {
    note(Math.max(room, SHORTEST_TEXT), value.length, 'characters');
    return clipText(value, Math.max(room, SHORTEST_TEXT));
  }
  if (typeof value !== 'object' || value === null) return value;
  if (Array.isArray(value)) {
    note(room, value.length, 'entries');
    return value.slice(0, room).map((item) => clip(item, name, room, notes));
  }
  const entries = Object.entries(value);
  const kept = entries.slice(0, Math.max(room, FEWEST_KEYS));
  note(kept.length, entries.length, 'fields');
  return Object.fromEntries(kept.map(([key, each]) => [key, clip(each, key.slice(0, FEWEST_KEYS), room, notes)]));
}

/** Half a number would be another number, and half a surrogate pair is no text. */
function clipText(text: string, length: number): string {
  return text.length > length ? `${text.slice(0, length).replace(/[\d.,]{1,40}$|[\ud800-\udbff]$/, '')}…` : text;
}
