// The case file: conversations, and what the books and the replies must hold afterwards. docs/eval.md describes it.
import { readdir, readFile, stat } from 'node:fs/promises';
import { basename, extname, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { parse } from 'yaml';
import { z } from 'zod';
import { type Environment, readSettings } from '../../app/settings.js';
import { ROLES } from '../../core/auth/actor.js';
import { UserError } from '../../core/errors.js';
import { localDay } from '../../core/i18n/region.js';

const BUILT_IN = fileURLToPath(new URL('../../../eval/cases', import.meta.url));

const value = z.union([z.string().min(1), z.number(), z.boolean(), z.null()]);
/** A list stands for any one of its values. */
const wanted = z.union([value, z.array(value).min(1)]);
/** Values by column, or a list of values that may stand in any column. */
const pattern = z.union([z.record(z.string(), wanted), z.array(wanted).min(1)]);
const patterns = z.record(z.string(), z.array(pattern)).default({});
const words = z.union([z.string().min(1), z.number().transform(String)]);

const writer = z.enum([...ROLES, 'customer']);

/** What any message may say of itself. */
const about = z.strictObject({
  on: z.iso.date().optional(),
  from: writer.optional(),
  taps: z.array(words).optional(),
  writes: z.boolean().optional(),
  shows: z.array(wanted).optional(),
});

const message = z.union([
  about.extend({ say: words }),
  about.extend({ forward: words }),
  about.extend({ quote: words }),
  about.extend({ file: z.string(), content: z.string(), caption: z.string().optional() }),
  about.extend({ picture: z.string(), caption: z.string().optional() }),
]);
const line = z.union([words, message]);

const step = z.record(z.string(), z.union([z.looseObject({}), z.array(z.looseObject({}))]));

const setting = z.strictObject({
  role: writer.optional(),
  locale: z.string().optional(),
  currency: z.string().optional(),
  tax_rate: words.optional(),
  timezone: z.string().optional(),
  today: z.iso.date().optional(),
  // A YAML alias puts a whole list of steps in the place of one.
  given: z
    .array(z.union([step, z.array(step)]))
    .transform((steps) => steps.flat())
    .optional(),
});

const conversation = setting.extend({
  name: z.string().min(1),
  chat: z.array(line).min(1),
  added: patterns,
  changed: patterns,
  deleted: patterns,
  reports: patterns,
  also: z.array(z.string()).default([]),
  shows: z.array(wanted).default([]),
  hides: z.array(wanted).default([]),
  admin_gets: z.array(wanted).default([]),
  asks: z.boolean().default(false),
});

const caseFile = setting.extend({ shared: z.unknown().optional(), cases: z.array(conversation).min(1) });

export type Wanted = z.infer<typeof wanted>;
export type Pattern = z.infer<typeof pattern>;
export type Writer = z.infer<typeof writer>;
export type Message = z.infer<typeof message>;
export type Line = z.infer<typeof line>;
export type Case = z.infer<typeof conversation> & Required<z.infer<typeof setting>>;

const DEFAULTS: Required<z.infer<typeof setting>> = {
  role: 'admin',
  locale: 'en-US',
  currency: 'USD',
  tax_rate: '0',
  timezone: 'UTC',
  // A Wednesday in mid-month, so that "last Friday" and "this month" each have one meaning.
  today: '2026-11-18',
  given: [],
};

/** With no path, the cases that come with Kontor. A folder stands for the files in it. */
export async function loadCases(paths: string[] = []): Promise<Case[]> {
  const files = await Promise.all((paths.length > 0 ? paths : [BUILT_IN]).map(filesAt));
  const cases = (await Promise.all(files.flat().map(readCases))).flat();
  const twin = cases.find(({ name }, index) => cases.findIndex((other) => other.name === name) < index);
  if (twin) throw new UserError(`Two cases are named "${twin.name}".`);
  for (const each of cases) checkSettings(each);
  return cases;
}

export function settingsOf({ currency, tax_rate, timezone, locale }: Case): Environment {
  return { CURRENCY: currency, TAX_RATE: tax_rate, TIMEZONE: timezone, LOCALE: locale };
}

export function tablesNamed({ added, changed, deleted, also }: Case): string[] {
  return [...[added, changed, deleted].flatMap(Object.keys), ...also];
}

export function messagesOf({ chat }: Case): Message[] {
  return chat.map((each) => (typeof each === 'string' ? { say: each } : each));
}

export function lastDayOf(each: Case): string {
  return messagesOf(each).findLast(({ on }) => on)?.on ?? each.today;
}

export function expectsWrites(each: Case): boolean {
  const { added, changed, deleted, reports } = each;
  const hasRows = [added, changed, deleted, reports].some((tables) => Object.values(tables).flat().length > 0);
  return hasRows || messagesOf(each).some(({ writes }) => writes);
}

/** As many cases, evenly spread, and always the same ones. */
export function sampleOf(cases: Case[], size: number): Case[] {
  const share = Math.min(size, cases.length);
  return cases.filter((_, index) => (index * share) % cases.length < share);
}

/** False for a case that is passed by leaving things alone. */
export function needsAction(each: Case): boolean {
  return (
    expectsWrites(each) || each.shows.length + each.admin_gets.length > 0 || messagesOf(each).some(({ shows }) => shows)
  );
}

/** Fails on bad settings before any model call is paid for. */
function checkSettings(each: Case): void {
  try {
    readSettings(settingsOf(each));
  } catch (error) {
    throw new UserError(`${each.name}: ${(error as Error).message}`);
  }
  // The webhook does not believe a time stamp from the future.
  const days = [each.today, ...messagesOf(each).flatMap(({ on }) => on ?? [])];
  if (days.some((day) => day >= localDay(new Date(), each.timezone)))
    throw new UserError(`${each.name}: "today", like each "on", must be a day that has passed.`);
  if (days.join() !== days.toSorted().join())
    throw new UserError(`${each.name}: each "on" must follow "today" and the one before it.`);
}

async function filesAt(path: string): Promise<string[]> {
  const found = await stat(path).catch(() => undefined);
  if (!found) throw new UserError(`There is no file ${path}.`);
  if (!found.isDirectory()) return [path];
  const names = (await readdir(path)).filter((name) => /\.ya?ml$/.test(name));
  return names.sort().map((name) => join(path, name));
}

async function readCases(file: string): Promise<Case[]> {
  const parsed = caseFile.safeParse(parseYaml(file, await readFile(file, 'utf8')));
  if (!parsed.success) throw new UserError(`${file} is not a case file:\n${z.prettifyError(parsed.error)}`);
  const { cases, shared: _anchors, ...forAll } = parsed.data;
  const group = basename(file, extname(file));
  return cases.map((each) => ({ ...DEFAULTS, ...forAll, ...each, name: `${group}/${each.name}` }));
}

function parseYaml(file: string, text: string): unknown {
  try {
    return parse(text, { merge: true, maxAliasCount: -1 });
  } catch (error) {
    throw new UserError(`${file} is not YAML: ${(error as Error).message}`);
  }
}
