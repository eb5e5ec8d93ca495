// The rules of the layout, as docs/architecture.md states them.
import { readdirSync, readFileSync } from 'node:fs';
import { posix } from 'node:path';
import { expect, test } from 'vitest';
import { FEATURE_NAMES } from '../../src/app/features.js';
import { FEATURES, KONTOR } from '../../src/app/kontor.js';

const IMPORT = /(?:\bfrom |\bimport\(|^import )'(\.[^']+)\.js'/gm;

const FILES = readdirSync('src', { recursive: true })
  .map((name) => name.replaceAll('\\', '/'))
  .filter((name) => name.endsWith('.ts') && !name.startsWith('core/db/generated/'));
const read = (file) => readFileSync(`src/${file}`, 'utf8');
const IMPORTS = FILES.flatMap((from) =>
  [...read(from).matchAll(IMPORT)].map(([, path]) => [from, `${posix.join(posix.dirname(from), path)}.ts`]),
);

const featureOf = (file) => /^features\/([^/]+)/.exec(file)?.[1];
const isForeign = (from, to) => featureOf(to) !== undefined && featureOf(to) !== featureOf(from);

/** Each rule, what breaks it, and an import that would. */
const RULES = [
  [
    'the core imports only the core',
    (from, to) => from.startsWith('core/') && !to.startsWith('core/'),
    ['core/a.ts', 'app/b.ts'],
  ],
  [
    'only a feature imports a feature',
    (from, to) => isForeign(from, to) && !featureOf(from),
    ['ops/a.ts', 'features/b/index.ts'],
  ],
  [
    'a feature uses another through its index.ts',
    (from, to) => isForeign(from, to) && to !== `features/${featureOf(to)}/index.ts`,
    ['features/a/a.ts', 'features/b/b.ts'],
  ],
];

test.each(RULES)('%s', (_rule, breaks, example) => {
  expect(breaks(...example)).toBe(true);
  expect(IMPORTS.filter((pair) => breaks(...pair)).map((pair) => pair.join(' → '))).toEqual([]);
});

test('a feature uses only those that are listed before it, so there is no cycle', () => {
  const uses = IMPORTS.filter(([from, to]) => featureOf(from) && isForeign(from, to)).map((pair) =>
    pair.map(featureOf),
  );
  expect(uses).toContainEqual(['invoices', 'money']);
  expect(uses.filter(([user, used]) => FEATURE_NAMES.indexOf(used) > FEATURE_NAMES.indexOf(user))).toEqual([]);
  expect(readdirSync('src/features').sort()).toEqual(FEATURE_NAMES.toSorted());
});

test('the core names no table, action or agent of a feature', () => {
  const agents = FEATURES.flatMap((feature) => feature.agents?.(FEATURES) ?? []);
  const actions = [...FEATURES, ...agents, ...FEATURES.flatMap((feature) => feature.agentExtensions ?? [])].flatMap(
    (owner) => owner.actions ?? [],
  );
  const isCoreAction = ({ name }) =>
    FILES.some((file) => file.startsWith('core/') && read(file).includes(`name: '${name}',\n  description`));
  // These are also everyday words, which the core has in other senses.
  const WORDS = ['document', 'note', 'task', 'quote'];
  const names = [
    ...KONTOR.tables.map(({ key }) => key),
    ...[...agents, ...actions.filter((each) => !isCoreAction(each))].map(({ name }) => name),
  ].filter((name) => !WORDS.includes(name));
  expect(names).toEqual(expect.arrayContaining(['invoice', 'biller', 'import_spreadsheet']));
  const named = new RegExp(`['"](${names.join('|')})['"]`, 'g');
  const found = FILES.filter((file) => file.startsWith('core/') && !file.startsWith('core/i18n/words/')).flatMap(
    (file) => [...read(file).matchAll(named)].map(([name]) => `${file}: ${name}`),
  );
  expect(found).toEqual([]);
});

test("the core queries none of the features' own tables", () => {
  const schemas = readdirSync('prisma').filter((name) => name.endsWith('.prisma'));
  const models = schemas.flatMap((name) => [
    ...readFileSync(`prisma/${name}`, 'utf8').matchAll(/^model (\w+) [^}]*@@map\("(\w+)"\)/gm),
  ]);
  const usersOf = ([, model, table]) => {
    const used = new RegExp(
      `(FROM|JOIN|UPDATE|INTO) (public\\.)?${table}\\b|(tx|db|prisma)\\.${model[0].toLowerCase()}${model.slice(1)}\\.`,
    );
    return FILES.filter((file) => used.test(read(file)));
  };
  const ofFeatures = models.filter(([, , table]) =>
    /^(import|invoice|issuer|schedule|connector|sync|watch|slow_job|webhook|passage|bank)/.test(table),
  );
  expect(ofFeatures.flatMap(usersOf)).toContain('features/imports/undo.ts');
  expect(ofFeatures.flatMap(usersOf).filter((file) => file.startsWith('core/'))).toEqual([]);
});
