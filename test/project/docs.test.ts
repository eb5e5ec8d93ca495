// The manual, held against the code: commands and their flags, npm scripts, settings, paths and links.
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect, test } from 'vitest';
import { createProgram } from '../../src/adapters/cli/program.js';
import { settingsSchema } from '../../src/app/settings.js';

const PAGES = [
  'README.md',
  'CONTRIBUTING.md',
  ...readdirSync('docs').flatMap((name) => (name.endsWith('.md') ? `docs/${name}` : [])),
];
const SETTINGS = Object.keys(settingsSchema.shape);
/** Names in capitals that belong to the tests, to other programs and protocols, or to an example's shell. */
const NOT_SETTINGS =
  /^(KONTOR|TEST|NGROK|OLLAMA|POSTGRES|SHOP|CRM|MY|OTEL|FILES?)_|^WHATSAPP_API_KEY$|^ROLE_|_REQUIRED$/;

const read = (page) => readFileSync(page, 'utf8');
const program = createProgram();

/** Each line of a fenced block, and each span between backticks. */
function codeIn(page) {
  const parts = read(page).split(/^\s*```.*$/m);
  const blocks = parts.filter((_, index) => index % 2).flatMap((block) => block.replaceAll('\\\n', ' ').split('\n'));
  const spans = parts
    .filter((_, index) => !(index % 2))
    .flatMap((prose) => prose.match(/(?<=`)[^`]+(?=`)/g)?.filter((_, index) => !(index % 2)) ?? []);
  return [...blocks, ...spans].map((code) => code.replace(/\s+/g, ' ').replace(/ # .*/, ''));
}

function faultOf(line) {
  const words = line
    .replace(/"[^"]*"|'[^']*'/g, 'TEXT')
    .split(/ [|>;&)]/)[0]
    .split(/[ [\]]+/)
    .filter(Boolean);
  const path = [program];
  for (const word of words.filter((each) => !each.startsWith('-'))) {
    const { commands, registeredArguments } = path.at(-1);
    const named = word.split(/\\?\|/).map((name) => commands.find((command) => command.name() === name));
    if (named.every(Boolean)) path.push(named[0]);
    else if (commands.length > 0 && registeredArguments.length === 0 && /^[a-z]/.test(word))
      return `no command ${word}`;
    else break;
  }
  const flags = ['--help', ...path.flatMap(({ options }) => options.map(({ long }) => long))];
  const unknown = words.find((word) => /^--\w/.test(word) && !flags.includes(word.split('=')[0]));
  return unknown && `no flag ${unknown}`;
}

function everywhere(pattern) {
  return PAGES.flatMap((page) =>
    codeIn(page).flatMap((code) => [...code.matchAll(pattern)].map(([, found]) => ({ page, found }))),
  );
}

test('each kontor command in the docs exists, with its flags', () => {
  expect([faultOf('users add +1 --role admin'), faultOf('users ad'), faultOf('start --rol web')]).toEqual([
    undefined,
    'no command ad',
    'no flag --rol',
  ]);
  const lines = everywhere(/(?:^|[ (])kontor ([a-z].*)/g);
  expect(lines.map((line) => ({ ...line, fault: faultOf(line.found) })).filter(({ fault }) => fault)).toEqual([]);
  const named = lines.map(({ found }) => found.split(' ')[0]);
  expect(program.commands.map((command) => command.name()).filter((name) => !named.includes(name))).toEqual([]);
});

test('each npm script in the docs exists', () => {
  const { scripts } = JSON.parse(read('package.json'));
  const named = everywhere(/npm run ([\w:]+)/g);
  expect(named.length).toBeGreaterThan(5);
  expect(named.filter(({ found }) => !(found in scripts))).toEqual([]);
});

test('each setting is in the table, and each that the docs or .env.example name exists', () => {
  expect(SETTINGS.filter((name) => !read('docs/settings.md').includes(`\`${name}\``))).toEqual([]);
  const inExample = [...read('.env.example').matchAll(/^# (\w+)=/gm)].map(([, found]) => ({ found }));
  const named = [...everywhere(/(?<![$\w])([A-Z]{2,}(?:_[A-Z]+)+)\b/g), ...inExample];
  expect(named.filter(({ found }) => !SETTINGS.includes(found) && !NOT_SETTINGS.test(found))).toEqual([]);
});

test('each path of the project in the docs exists', () => {
  const paths = everywhere(/(?<![\w/.-])((?:src|test|bench|eval|examples|chaos)\/[\w/.-]*[\w/])/g);
  expect(paths.length).toBeGreaterThan(5);
  expect(paths.filter(({ found }) => !existsSync(found))).toEqual([]);
});

test('each link leads to a page and a heading, and each page is linked', () => {
  const anchorsOf = (page) =>
    (read(page).match(/(?<=^#+ ).*/gm) ?? []).map((title) =>
      title
        .toLowerCase()
        .replace(/[^\w\- ]/g, '')
        .replaceAll(' ', '-'),
    );
  const links = PAGES.flatMap((page) =>
    [...read(page).matchAll(/\]\((?!https?:)([^)#]*)#?([^)]*)\)/g)].map(([, path, anchor]) => ({
      page,
      target: path ? join(dirname(page), path) : page,
      anchor,
    })),
  );
  expect(
    links.filter(({ target, anchor }) => !existsSync(target) || (anchor && !anchorsOf(target).includes(anchor))),
  ).toEqual([]);
  expect(PAGES.slice(1).filter((page) => !links.some(({ target }) => target === page))).toEqual([]);
});
