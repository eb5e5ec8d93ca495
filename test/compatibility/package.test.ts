// What the package lets a program import. scripts/released-paths.yaml says what to do when an export is named here.
import { readFileSync } from 'node:fs';
import { isBuiltin } from 'node:module';
import { join } from 'node:path';
import ts from 'typescript';
import { beforeAll, describe, expect, test } from 'vitest';
import { CARRIED } from '../../scripts/carried.js';
import { declareRoot } from '../../scripts/declarations.js';
import { forward, readReleasedPaths } from '../../scripts/forwarding.js';
import { ROOT, run, writeFiles } from '../../scripts/run.js';
import { readSourceExports } from '../../scripts/source-exports.js';

/** Node itself reads the manifest's `exports` here, as it does for a user. */
const evaluate = async (code) => JSON.parse(await run(process.execPath, ['--input-type=module', '--eval', code]));

describe("the release's paths under dist/", () => {
  const list = readReleasedPaths();
  const { files, problems } = forward(list, readSourceExports());
  beforeAll(() => writeFiles(join(ROOT, 'dist'), files));

  test('give each export that the list promises', async () => {
    expect(problems).toEqual([]);
    // The simulator's page needs a browser.
    const modules = Object.entries(list.modules).filter(([module]) => !module.startsWith('simulator/public/'));
    const faults = await evaluate(`
      const faults = [];
      for (const [module, names] of ${JSON.stringify(modules)}) {
        const loaded = await import('kontor/dist/' + module + '.js').catch((error) => faults.push(module + ': ' + error));
        for (const name of names?.split(' ') ?? []) if (loaded[name] === undefined) faults.push(module + '#' + name);
      }
      console.log(JSON.stringify(faults));`);
    expect(faults).toEqual([]);
  });

  test("give the root's own code, keep the other paths open, and close today's", async () => {
    const found = await evaluate(`
      import { existsSync } from 'node:fs';
      import * as root from 'kontor';
      import * as index from 'kontor/dist/index.js';
      import { Refusal } from 'kontor/dist/books/refusal.js';
      const paths = ['package.json', 'bin/kontor.js', 'prisma/schema.prisma', 'dist/cli/main.js', 'dist/core/refusal.js',
        'dist/features/money/index.js', 'dist/app/features.js', 'dist/released/books/refusal.js'];
      const open = paths.filter((path) => existsSync(new URL(import.meta.resolve('kontor/' + path))));
      console.log(JSON.stringify({ same: [index === root, Refusal === root.Refusal], open }));`);
    expect(found).toEqual({
      same: [true, true],
      open: ['package.json', 'bin/kontor.js', 'prisma/schema.prisma', 'dist/cli/main.js'],
    });
  });

  test('still run the program', async () => {
    expect(await run(process.execPath, ['dist/cli/main.js', '--help'])).toContain('Usage: kontor');
  });
});

test('an export that has moved is found by its name, and one that is lost or in doubt is named', () => {
  const modules = { 'old/a': 'moved deleted twice namesake', 'old/b': 'namesake' };
  const today = { 'new/b': ['namesake', 'twice'], 'far/c': ['moved', 'twice'] };
  const { files, problems } = forward(
    { moves: { 'old/': 'new/' }, changed: {}, programs: [], modules },
    new Map(Object.entries(today).map(([module, own]) => [module, { own, reexported: [] }])),
  );
  expect(files.get('released/old/a.js')).toContain("from '../../far/c.js'");
  expect(problems.map((problem) => problem.split(':')[0])).toEqual(
    ['deleted', 'twice', 'namesake'].map((name) => `dist/old/a.js no longer exports ${name}`),
  );
});

test('the declarations are whole, and import only packages whose types are installed with Kontor', () => {
  const { files, problems } = declareRoot();
  expect(problems).toEqual([]);
  const { dependencies, devDependencies } = JSON.parse(readFileSync('package.json', 'utf8'));
  const packages = [...files.values()]
    .flatMap((text) => ts.preProcessFile(text).importedFiles)
    .flatMap(({ fileName }) => /^(@[^/]+\/)?\w[^/]*/.exec(fileName)?.[0] ?? []);
  expect(packages).toContain('zod');
  const isUsable = (name) =>
    isBuiltin(name) || name in CARRIED || (name in dependencies && !(`@types/${name}` in devDependencies));
  expect([...new Set(packages)].filter((name) => !isUsable(name))).toEqual([]);
});
