// Many a spec says nothing of paging, so an answer is also read for its own signs that a list goes on.
import { asObject, isObject } from '../../../core/json.js';
import { plain } from './words.js';

const DEPTH = 3;
const FLAG = /^(has)?more(records|items|results|pages)?$|^hasnext(page)?$/;
const POINTER = /^(odata)?next(page|records)?(cursor|token|link|url|uri|offset)$|^nextpage$|^continuationtoken$/;
/** A bare `next` or `total` may as well be a record's next step, or its amount. In these places it is not. */
const ABOUT_PAGES = /^(paging|pagination|pageinfo|links|cursors)$/;
const TOTAL = /^total(count|records|results|entries|size)$/;

interface Field {
  path: string[];
  value: unknown;
}

/** The lists of an answer, but not those within them. */
export function listsIn(data: unknown): { path: string[]; items: unknown[] }[] {
  return fieldsIn(data).flatMap(({ path, value }) => (Array.isArray(value) ? { path, items: value } : []));
}

/** What a flag such as `has_more` says, if there is one. */
export function saysMore(data: unknown): boolean | undefined {
  const flags = fieldsIn(data).filter((field) => typeof field.value === 'boolean' && FLAG.test(nameOf(field)));
  return flags.length > 0 ? flags.some(({ value }) => value) : undefined;
}

/** Whether an answer shows only a part of a list: by a flag, a pointer to the next page, or a count of the whole. */
export function hintsAtMore(data: unknown): boolean {
  const shown = Math.max(0, ...listsIn(data).map(({ items }) => items.length));
  const isLarger = (field: Field): boolean =>
    (TOTAL.test(nameOf(field)) || (nameOf(field) === 'total' && isAboutPages(field))) &&
    typeof field.value === 'number' &&
    field.value > shown;
  return saysMore(data) ?? (shown > 0 && (pointersIn(data).length > 0 || fieldsIn(data).some(isLarger)));
}

/** The next page's address, as the answer wrote it. */
export function nextLinkIn(data: unknown): string | undefined {
  if (!hintsAtMore(data)) return undefined;
  return pointersIn(data)
    .map((pointer) => asObject(pointer).href ?? asObject(pointer).link ?? pointer)
    .find(isLink);
}

function pointersIn(data: unknown): unknown[] {
  return fieldsIn(data).flatMap((field) => (field.value && isPointer(field) ? [field.value] : []));
}

function isPointer(field: Field): boolean {
  const { path, value } = field;
  const name = nameOf(field);
  if (name === 'next') return isAboutPages(field) || isLink(value);
  // A number there only repeats what was asked for.
  if (name === 'offset' || name === 'cursor') return path.length === 1 && typeof value === 'string' && /\D/.test(value);
  return POINTER.test(name);
}

/** The value itself, and what it holds outside of any list. */
function fieldsIn(value: unknown, path: string[] = []): Field[] {
  const inner = isObject(value) && path.length < DEPTH ? Object.entries(value) : [];
  return [{ path, value }, ...inner.flatMap(([key, each]) => fieldsIn(each, [...path, key]))];
}

function isLink(value: unknown): value is string {
  return typeof value === 'string' && /^(https?:\/\/|[/?])/.test(value);
}

function nameOf({ path }: Field): string {
  return plain(path.at(-1) ?? '');
}

function isAboutPages({ path }: Field): boolean {
  return ABOUT_PAGES.test(plain(path.at(-2) ?? ''));
}
