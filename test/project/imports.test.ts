// Imports run one way. A folder may import from the layers below it and from its own folder, and from nothing else.
import { readdirSync, readFileSync } from 'node:fs';
import { posix } from 'node:path';
import { expect, test } from 'vitest';

/** From the top. A file or a subfolder that is named stands apart from its folder. */
const LAYERS = [
  ['cli'],
  ['eval'],
  ['app/start.ts', 'app/fronts.ts', 'app/assistant.ts'],
  ['console', 'index.ts'],
  ['checked-records.ts'],
  ['api', 'setup', 'operations', 'connectors/fronts'],
  ['app'],
  ['simulator', 'assistant', 'pipeline'],
  ['agent'],
  ['actions'],
  ['documents', 'connectors', 'schedule'],
  ['imports', 'reports'],
  ['invoices', 'pipeline/system-message.ts'],
  ['actions/action.ts'],
  ['connectors/connector.ts'],
  ['connectors/operation.ts'],
  ['books'],
  ['people'],
  ['whatsapp', 'model', 'language'],
  ['jobs'],
  ['db', 'sandbox'],
  ['errors.ts', 'json.ts', 'parallel.ts', 'text.ts'],
];
const IMPORT = /(?:\bfrom |\bimport\(|^import )'(\.[^']+)\.js'/gm;

function placeOf(file) {
  const names = LAYERS.flat().filter((name) => file === name || file.startsWith(`${name}/`));
  const [name] = names.sort((a, b) => b.length - a.length);
  if (!name) throw new Error(`src/${file} is in no layer.`);
  return { name, depth: LAYERS.findIndex((layer) => layer.includes(name)) };
}

function isAllowed(from, to) {
  const [source, target] = [placeOf(from), placeOf(to)];
  const isWiring = source.name.startsWith('app/') && target.name.startsWith('app/');
  return source.name === target.name || source.depth < target.depth || isWiring;
}

test('every import in src/ points down', () => {
  const files = readdirSync('src', { recursive: true })
    .map((name) => name.replaceAll('\\', '/'))
    .filter((name) => name.endsWith('.ts') && !name.startsWith('db/generated/'));
  const imports = files.flatMap((from) =>
    [...readFileSync(`src/${from}`, 'utf8').matchAll(IMPORT)].map(([, path]) => [
      from,
      `${posix.join(posix.dirname(from), path)}.ts`,
    ]),
  );
  expect(imports).toContainEqual(['actions/door.ts', 'books/history.ts']);
  expect(isAllowed('books/history.ts', 'actions/door.ts')).toBe(false);
  expect(imports.filter(([from, to]) => !isAllowed(from, to)).map((pair) => pair.join(' → '))).toEqual([]);
});
