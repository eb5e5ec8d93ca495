// The catalogues agree with each other and with the code, and English stands in for what is missing.
import { mkdirSync, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, posix } from 'node:path';
import { pathToFileURL } from 'node:url';
import { IntlMessageFormat } from 'intl-messageformat';
import { describe, expect, onTestFinished, test } from 'vitest';
import { loadTexts, say } from '../../src/core/i18n/translate.js';

const SOURCE = Object.fromEntries(
  readdirSync('src', { recursive: true })
    .map((name) => `src/${name.replaceAll('\\', '/')}`)
    .filter((path) => /\.(ts|json)$/.test(path) && !path.includes('/generated/'))
    .map((path) => [path, readFileSync(path, 'utf8')]),
);
const CATALOGUE = /^(.+)\/locales\/(\w+)\.json$/;
const TEXTS_IMPORT = /import (?:type )?\{ TEXTS(?: as (\w+))? \} from '(.+)\/texts\.js'/g;

const codeIn = (files) => Object.entries(files).filter(([path]) => path.endsWith('.ts'));

function cataloguesIn(files) {
  return Object.keys(files).flatMap((path) => {
    const [, module, language] = CATALOGUE.exec(path) ?? [];
    if (!module) return [];
    const messages = Object.entries(JSON.parse(files[path])).flatMap(([group, texts]) =>
      Object.entries(texts).map(([key, message]) => [`${group}.${key}`, message]),
    );
    return { path, module, language, messages: new Map(messages) };
  });
}

function placeholdersIn(elements) {
  return elements.flatMap(({ type, value, options = {} }) => [
    // Type 0 is plain text, and a plural's # has no name.
    ...(type !== 0 && value ? [value] : []),
    ...Object.values(options).flatMap((option) => placeholdersIn(option.value)),
  ]);
}

function faultIn(message, english) {
  const parse = (text) => new IntlMessageFormat(text, 'en', undefined, { ignoreTag: true });
  const names = (text) => [...new Set(placeholdersIn(parse(text).getAst()))].sort().join();
  if (!message) return 'is missing';
  if (!english) return 'is not in English';
  try {
    if (names(message) !== names(english)) return 'has other placeholders';
    // `say` prints such a text as it stands.
    if (!names(message) && parse(message).format() !== message) return 'has needless quoting';
  } catch {
    return 'does not parse';
  }
}

function catalogueFaults(files) {
  const all = cataloguesIn(files);
  const languages = [...new Set(all.map(({ language }) => language))];
  return all
    .filter(({ language }) => language === 'en')
    .flatMap(({ module, messages: english }) =>
      languages.flatMap((language) => {
        const path = `${module}/locales/${language}.json`;
        const messages = all.find((catalogue) => catalogue.path === path)?.messages;
        if (!messages) return `${path} is missing`;
        return [...new Set([...english.keys(), ...messages.keys()])].flatMap((key) => {
          const fault = faultIn(messages.get(key), english.get(key));
          return fault ? `${path}: ${key} ${fault}` : [];
        });
      }),
    );
}

/** Where code picks from a group by a variable, a key counts as used if some code has it as a string or a field. */
function unusedKeys(files) {
  const code = codeIn(files);
  const used = new Set(
    code.flatMap(([path, text]) =>
      [...text.matchAll(TEXTS_IMPORT)].flatMap(([, alias = 'TEXTS', folder]) =>
        [...text.matchAll(new RegExp(`\\b${alias}\\.(\\w+(?:\\.\\w+)?)`, 'g'))].map(
          ([, name]) => `${posix.join(posix.dirname(path), folder)}: ${name}`,
        ),
      ),
    ),
  );
  const isNamed = (key) => code.some(([, text]) => new RegExp(`'${key}'|\\b${key}\\??:`).test(text));
  return cataloguesIn(files)
    .filter(({ language }) => language === 'en')
    .flatMap(({ module, messages }) => [...messages.keys()].map((name) => `${module}: ${name}`))
    .filter((name) => {
      const [group, key] = name.split('.');
      return !used.has(name) && !(used.has(group) && isNamed(key));
    });
}

/** Files with a text by language, or with a copy of a catalogue's translated sentence. */
function translationsInCode(files) {
  const sentences = cataloguesIn(files)
    .filter(({ language }) => language !== 'en')
    .flatMap(({ messages }) => [...messages.values()].filter((message) => / .* .*[.?]$/.test(message)));
  // A table typed by `Language` holds data, such as Meta's language codes, and no text.
  const byLanguage = /(?<!Record<Language, string>+ = \{\s*)\ben: ['"`]/;
  return codeIn(files)
    .filter(([, text]) => byLanguage.test(text) || sentences.some((sentence) => text.includes(sentence)))
    .map(([path]) => path);
}

describe('src/', () => {
  test("every language has English's keys and placeholders", () => {
    expect(cataloguesIn(SOURCE).map(({ language }) => language)).toEqual(
      expect.arrayContaining(['en', 'es', 'pt', 'de']),
    );
    expect(catalogueFaults(SOURCE)).toEqual([]);
  });

  test('every key is used', () => {
    expect(unusedKeys(SOURCE)).toEqual([]);
  });

  test('no translated text is in code', () => {
    expect(translationsInCode(SOURCE)).toEqual([]);
  });

  test('a refusal with a translated text is `Refusal.plain`, or a person in a chat would get a general one', () => {
    const forChat = codeIn(SOURCE).filter(([path]) => !/adapters\/|console|\/pages\//.test(path));
    expect(forChat.filter(([, text]) => /new Refusal\([^,()]+,\s*say\(/.test(text)).map(([path]) => path)).toEqual([]);
  });
});

describe('the checks', () => {
  const shop = (language, cart) => ({ [`shop/locales/${language}.json`]: JSON.stringify({ cart }) });

  test.each([
    [{}, 'cart.sum is missing'],
    [{ sum: 'Summe {sum}', tip: 'Trinkgeld' }, 'cart.tip is not in English'],
    [{ sum: 'Summe {summe}' }, 'cart.sum has other placeholders'],
    [{ sum: "Summe '{sum}'" }, 'cart.sum has other placeholders'],
    [{ sum: '{sum, plural, other {# {unit}}}' }, 'cart.sum has other placeholders'],
    [{ sum: 'Summe {sum' }, 'cart.sum does not parse'],
  ])('find that in %j, %s', (german, fault) => {
    const files = { ...shop('en', { sum: 'Total {sum}' }), ...shop('de', german) };
    expect(catalogueFaults(files)).toEqual([`shop/locales/de.json: ${fault}`]);
  });

  test('find a missing catalogue, and quoting that would be printed', () => {
    expect(catalogueFaults({ ...shop('en', { own: "It''s yours" }), 'bank/locales/de.json': '{}' })).toEqual([
      'shop/locales/en.json: cart.own has needless quoting',
      'shop/locales/de.json is missing',
    ]);
  });

  test.each([
    ["import { TEXTS } from './texts.js'; TEXTS.cart.full", ['empty']],
    ["import { TEXTS as SHOP } from '../shop/texts.js'; SHOP.cart[isFull ? 'full' : 'half']", ['empty']],
    ["import { TEXTS } from '../bank/texts.js'; TEXTS.cart.full", ['full', 'empty']],
  ])('find what is unused by %s', (code, keys) => {
    const files = { ...shop('en', { full: 'Full', empty: 'Empty' }), 'shop/cart.ts': code };
    expect(unusedKeys(files)).toEqual(keys.map((key) => `shop: cart.${key}`));
  });

  test.each(["{ en: 'Cart', de: 'Korb' }", "'Der Korb ist leer.'"])('find %s in code', (code) => {
    const files = { ...shop('de', { empty: 'Der Korb ist leer.' }), 'shop/cart.ts': code };
    expect(translationsInCode(files)).toEqual(['shop/cart.ts']);
  });
});

describe('say', () => {
  const ITEMS = '{count, plural, one {# item} other {# items}}';

  function load(catalogues) {
    const folder = mkdtempSync(join(tmpdir(), 'kontor-texts-'));
    onTestFinished(() => rmSync(folder, { recursive: true }));
    mkdirSync(join(folder, 'locales'));
    for (const [language, catalogue] of Object.entries(catalogues))
      writeFileSync(join(folder, 'locales', `${language}.json`), JSON.stringify(catalogue));
    return loadTexts(pathToFileURL(join(folder, 'texts.js')).href);
  }

  test('finds a language by its file, and takes from English what it lacks', () => {
    const texts = load({
      en: { cart: { title: 'Cart', empty: 'Empty' }, till: { pay: 'Pay' } },
      fr: { cart: { title: 'Panier' } },
    });
    expect(texts.cart.title).toStrictEqual({ en: 'Cart', fr: 'Panier' });
    const all = [texts.cart.title, texts.cart.empty, texts.till.pay];
    expect(all.map((text) => say('fr-CA', text))).toEqual(['Panier', 'Empty', 'Pay']);
    expect(all.map((text) => say('it-IT', text))).toEqual(['Cart', 'Empty', 'Pay']);
  });

  test.each([
    ['de-DE', 1, '1 Posten'],
    ['en-US', 2500, '2,500 items'],
    ['ja-JP', 1, '1 item'],
    ['fr-FR', 0, '0 items'],
    ['nl-NL', 2500, '2.500 items'],
  ])("has the text's plurals and the numbers of %s for %d", (locale, count, expected) => {
    expect(say(locale, { en: ITEMS, de: '{count, plural, other {# Posten}}' }, { count })).toBe(expected);
  });

  test('leaves values and labels as they were typed', () => {
    const typed = "Ana's '{name}' '' <b>#</b> {";
    expect(say('en', { en: "It's <{name}>" }, { name: typed })).toBe(`It's <${typed}>`);
    expect(say('en', typed, { name: 'Bo' })).toBe(typed);
    expect(say('de', { en: typed })).toBe(typed);
  });
});
