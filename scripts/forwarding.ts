// Modules that keep the first release's paths under dist/ importable. released-paths.yaml lists them.
import { readFileSync } from 'node:fs';
import { posix } from 'node:path';
import { parse } from 'yaml';
import type { Exports } from './source-exports.js';

/** Under dist/. The manifest's `exports` lead here, since some old paths are today's too, with other contents. */
export const FOLDER = 'released';
const REFERENCE = /<(?:([\w/-]+)#)?([\w$]+)>/g;

export interface ReleasedPaths {
  moves: Record<string, string>;
  changed: Record<string, string>;
  programs: string[];
  modules: Record<string, string | null>;
}

export interface Forwarding {
  /** The text of each, by its path under dist/. */
  files: Map<string, string>;
  /** What the list promises and src no longer has. The files leave it out. */
  problems: string[];
}

export function readReleasedPaths(): ReleasedPaths {
  return parse(readFileSync(new URL('released-paths.yaml', import.meta.url), 'utf8'));
}

export function forward(list: ReleasedPaths, today: Map<string, Exports>): Forwarding {
  const { files, problems }: Forwarding = { files: new Map(), problems: [] };
  const find = finder(list, today);

  for (const [module, names] of Object.entries(list.modules)) {
    const file = `${FOLDER}/${module}.js`;
    const lines = (names?.split(' ') ?? []).flatMap((name) => {
      const expression = list.changed[`${module}#${name}`] ?? `<${name}>`;
      const imports: string[] = [];
      const lost: string[] = [];
      const value = expression.replace(REFERENCE, (reference, hint: string | undefined, wanted: string) => {
        const found = find(wanted, hint ?? moved(list, module));
        const local = `${name}$${imports.length}`;
        if (found) imports.push(`import { ${wanted} as ${local} } from '${specifier(file, found)}';`);
        else lost.push(reference);
        return local;
      });
      if (lost.length === 0) return [...imports, `export ${name === 'default' ? name : `const ${name} =`} ${value};`];
      problems.push(`dist/${module}.js no longer exports ${name}: src has no ${lost.join(' or ')}, or several.`);
      return [];
    });
    files.set(file, `${lines.join('\n') || 'export {};'}\n`);
  }

  for (const program of list.programs) {
    const target = moved(list, program);
    if (!today.has(target)) problems.push(`dist/${program}.js no longer runs: src has no ${target}.`);
    // `node` takes a program by its real path, and does not read `exports`.
    else
      for (const file of [`${FOLDER}/${program}.js`, `${program}.js`])
        files.set(file, `import '${specifier(file, target)}';\n`);
  }
  return { files, problems };
}

/** Looks for an export at its expected home, and else by its name. Among several, the file's name decides. */
function finder(list: ReleasedPaths, today: Map<string, Exports>): (name: string, home: string) => string | undefined {
  // A namesake that the release already had elsewhere is other code.
  const namesakes = new Set(
    Object.entries(list.modules).flatMap(([module, names]) =>
      (names?.split(' ') ?? []).map((name) => `${moved(list, module)}#${name}`),
    ),
  );
  return (name, home) => {
    const { own = [], reexported = [] } = today.get(home) ?? {};
    if (own.includes(name) || reexported.includes(name)) return home;
    const found = [...today]
      .filter(([module, each]) => each.own.includes(name) && !namesakes.has(`${module}#${name}`))
      .map(([module]) => module);
    const likely =
      found.length === 1 && name !== 'default'
        ? found
        : found.filter((each) => posix.basename(each) === posix.basename(home));
    return likely.length === 1 ? likely[0] : undefined;
  };
}

function moved({ moves }: ReleasedPaths, module: string): string {
  const [from = ''] = Object.keys(moves)
    .filter((path) => (path.endsWith('/') ? module.startsWith(path) : module === path))
    .sort((a, b) => b.length - a.length);
  return (moves[from] ?? '') + module.slice(from.length);
}

function specifier(from: string, module: string): string {
  return `./${posix.relative(posix.dirname(from), module)}.js`.replace(/^\.\/\.\./, '..');
}
