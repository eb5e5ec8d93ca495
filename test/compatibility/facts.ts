// What is offered, as lines of `subject: word word`, and what a later list of such lines has lost.
import { hash } from 'node:crypto';

/** Subjects of what Kontor answers hold this word. All others are about what it accepts. */
export const ANSWER = 'answer';

const LOWER_LIMITS = ['minimum', 'exclusiveMinimum', 'minLength', 'minItems', 'minProperties'];
const UPPER_LIMITS = ['maximum', 'exclusiveMaximum', 'maxLength', 'maxItems', 'maxProperties'];
/** They cannot be ordered, so any change of one counts as narrowing. */
const RULES = ['format', 'pattern', 'multipleOf', 'uniqueItems'];

const isAnswer = (subject: string) => subject.split(/[ .[]/).includes(ANSWER);
const isLimit = (word: string) => /^\w+=/.test(word);

export function fact(subject: string, ...words: string[]): string {
  return words.length > 0 ? `${subject}: ${[...new Set(words)].sort().join(' ')}` : subject;
}

export function quoted(value: unknown): string {
  return JSON.stringify(value);
}

/** A line for the JSON schema, and one for each property and item in it. `root` is what `$ref` points into. */
export function schemaFacts(subject: string, schema: object, { root = schema, required = false } = {}): string[] {
  /** The alternatives of a union share a line. A reference inside its own target ends the descent. */
  function branchesOf(node, refs: string[]) {
    if (refs.includes(node.$ref)) return [{ node: { type: 'recursive' }, refs }];
    if (node.$ref) {
      const [, ...path] = node.$ref.split('/');
      const target = path.reduce((parent, name) => parent[name], root);
      return branchesOf(target, [...refs, node.$ref]);
    }
    const union = node.anyOf ?? node.oneOf ?? node.allOf;
    return union ? union.flatMap((each) => branchesOf(each, refs)) : [{ node, refs }];
  }

  function describe(path: string, branches, isRequired: boolean): string[] {
    const below = (pick) => branches.flatMap(({ node, refs }) => (pick(node) ? branchesOf(pick(node), refs) : []));
    const objects = branches.map(({ node }) => node).filter(({ properties }) => properties);
    const names = new Set<string>(objects.flatMap(({ properties }) => Object.keys(properties)));
    const [items, values] = [below((node) => node.items), below((node) => node.additionalProperties)];
    const words = branches.flatMap(({ node }) => [...typesOf(node), ...(isAnswer(subject) ? [] : limitsOf(node))]);
    return [
      fact(path, ...words, ...(isRequired ? ['required'] : [])),
      ...[...names].flatMap((name) => {
        const property = below((node) => node.properties?.[name]);
        const isInAll = objects.every((node) => node.required?.includes(name));
        return describe(`${path}.${name}`, property, isInAll);
      }),
      ...(items.length > 0 ? describe(`${path}[]`, items, false) : []),
      ...(values.length > 0 ? describe(`${path}.*`, values, false) : []),
    ];
  }

  return describe(subject, branchesOf(schema, []), required);
}

function typesOf(node): string[] {
  const values = node.enum ?? (node.const === undefined ? undefined : [node.const]);
  return values?.map((value) => (value === null ? 'null' : quoted(value))) ?? [node.type ?? 'any'].flat();
}

function limitsOf(node): string[] {
  // Zod gives every integer the safe range.
  const isSet = (name) => node[name] !== undefined && Math.abs(node[name]) !== Number.MAX_SAFE_INTEGER;
  return [...LOWER_LIMITS, ...UPPER_LIMITS, ...RULES]
    .filter(isSet)
    .map((name) => `${name}=${name === 'pattern' ? hash('sha256', node.pattern).slice(0, 8) : node[name]}`);
}

/** Each way in which a program written against `released` could break on `current`. */
export function losses(released: string[], current: string[]): string[] {
  const [before, now] = [parse(released), parse(current)];
  const lost = [...before].flatMap(([subject, old]) => {
    const words = now.get(subject);
    if (!words) return [`${subject} is missing`];
    const faults = isAnswer(subject) ? answerFaults(old, words) : inputFaults(old, words);
    return faults.map((fault) => `${subject} ${fault}`);
  });
  // What is required inside something new binds no old program.
  const demanded = [...now]
    .filter(([subject, words]) => words.includes('required') && !isAnswer(subject) && !before.has(subject))
    .filter(([subject]) => before.has(subject.replace(/[ .][^ .]+$/, '')))
    .map(([subject]) => `${subject} is newly required`);
  return [...lost, ...demanded];
}

function parse(lines: string[]): Map<string, string[]> {
  return new Map(
    lines.map((line) => {
      const [, subject, words = ''] = /^(.*?)(?:: (.*))?$/.exec(line);
      return [subject, words.match(/"(?:[^"\\]|\\.)*"|\S+/g) ?? []];
    }),
  );
}

function inputFaults(old: string[], now: string[]): string[] {
  const types = old.filter((word) => word !== 'required' && !isLimit(word));
  return [
    ...types.filter((type) => !covers(now, type)).map((type) => `no longer takes ${type}`),
    ...now.filter((word) => isLimit(word) && isTighter(word, old)).map((limit) => `is narrowed to ${limit}`),
    ...(now.includes('required') && !old.includes('required') ? ['is newly required'] : []),
  ];
}

/** An answer may gain enum values, and no type that a program has never had to read. */
function answerFaults(old: string[], now: string[]): string[] {
  const lost = old.filter((word) => word !== 'any' && !now.includes(word));
  const gained = now.filter((word) => word !== 'required' && !word.startsWith('"') && !covers(old, word));
  return [...lost.map((word) => `is no longer ${word}`), ...gained.map((type) => `may now be ${type}`)];
}

function covers(types: string[], type: string): boolean {
  const wider = type.startsWith('"') ? 'string' : type === 'integer' ? 'number' : type;
  return [type, wider, 'any'].some((each) => types.includes(each));
}

function isTighter(limit: string, old: string[]): boolean {
  const [name, value] = limit.split('=');
  const earlier = old.filter((word) => word.startsWith(`${name}=`)).map((word) => word.split('=')[1]);
  if (LOWER_LIMITS.includes(name)) return earlier.every((each) => Number(value) > Number(each));
  if (UPPER_LIMITS.includes(name)) return earlier.every((each) => Number(value) < Number(each));
  return !earlier.includes(value);
}
