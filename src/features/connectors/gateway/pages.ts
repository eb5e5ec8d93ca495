// Follows a list over its pages: by Link header, cursor, page number or offset.

import { isObject } from '../../../core/json.js';
import type { Fetched } from '../connector.js';
import { hintsAtMore, listsIn, saysMore } from '../kinds/more.js';
import type { Answered, Arguments, Paging, Pending } from '../operation.js';
import { ConnectorError } from './errors.js';

export const DEFAULT_PAGES = 5;
const NO_WAY_ON = 'The system has more, but Kontor found no way to the next page.';

export interface PageRequest {
  input: Arguments;
  link?: string;
}

export async function readPages(
  fetchPage: (request: PageRequest) => Promise<Answered | Pending>,
  paging: Paging | undefined,
  input: Arguments,
  maxPages: number,
): Promise<Fetched | Pending> {
  const fetchedAt = Date.now();
  // Without a page number, some systems send everything, and their second page would repeat part of it.
  const start = paging?.style === 'page' ? { [paging.argument]: input[paging.argument] ?? paging.first } : {};
  let request: PageRequest = { input: { ...input, ...start } };
  const first = await fetchPage(request);
  if (first.status === 'pending') return first;
  const path = [paging?.items, listPath(first.data)].find((each) => each && Array.isArray(at(first.data, each)));
  const whole = { status: 'answered', data: first.data, errors: first.errors, files: first.files, fetchedAt } as const;
  if (!path && (first.next || (paging && listsIn(first.data).some(({ items }) => items.length > 0))))
    return { ...whole, cut: 'Its pages could not be joined. There may be more.' };
  if (!path || (!paging && !first.next)) return hintsAtMore(first.data) ? { ...whole, cut: NO_WAY_ON } : whole;

  const pages = [at(first.data, path) as unknown[]];
  const errors = [...(first.errors ?? [])];
  let [last, cut]: [Answered, string?] = [first];
  for (let next = after(last, request, pages, paging); next; next = after(last, request, pages, paging)) {
    if (pages.length >= maxPages) {
      cut = `Stopped at the cap of ${maxPages} page${maxPages > 1 ? 's' : ''}. There may be more.`;
      break;
    }
    const answer = await fetchPage(next).catch((error) =>
      error instanceof ConnectorError ? error : Promise.reject(error),
    );
    const isCounted = !next.link && paging?.style !== 'cursor';
    if (answer instanceof ConnectorError || answer.status === 'pending') {
      const isPastEnd = isCounted && answer instanceof ConnectorError && answer.code === 'not_found';
      if (!isPastEnd)
        cut = `The next page could not be fetched. ${answer instanceof Error ? answer.message : ''}`.trim();
      break;
    }
    errors.push(...(answer.errors ?? []));
    const items = at(answer.data, path);
    if (!Array.isArray(items)) {
      // Past the end, some systems leave the list out. A page that was pointed to, or an error, is another matter.
      if (!isCounted || typeof answer.data === 'string' || (isObject(answer.data) && 'error' in answer.data))
        cut = 'The next page held no list. There may be more.';
      break;
    }
    // A system that ignores the number has sent all that it has. One that repeats what it pointed to has not.
    if (items.length > 0 && JSON.stringify(items) === JSON.stringify(pages.at(-1))) {
      if (!isCounted) cut = 'The system repeated a page. There may be more.';
      break;
    }
    pages.push(items);
    [last, request] = [answer, next];
  }
  if (saysMore(last.data)) cut ??= NO_WAY_ON;
  const items = pages.flat();
  // What stands beside the list is taken from the last page, whose cursor is the one to go on from.
  const data = replace(last.data, path, items);
  return { ...whole, data, items, cut, errors: errors.length > 0 ? [...new Set(errors)] : undefined };
}

/** Undefined after the last page. */
function after(
  answer: Answered,
  { input, link }: PageRequest,
  pages: unknown[][],
  paging?: Paging,
): PageRequest | undefined {
  if (answer.next) return { input, link: answer.next };
  if (!paging) return undefined;
  const items = pages.at(-1) ?? [];
  const to = (value: unknown): PageRequest => ({ input: { ...input, [paging.argument]: value } });
  if (paging.style === 'cursor') {
    const cursor = paging.next ? at(answer.data, paging.next) : at(items.at(-1), ['id']);
    if (!cursor || (paging.more && at(answer.data, paging.more) === false)) return undefined;
    return /^https?:\/\//.test(String(cursor)) ? { input, link: String(cursor) } : to(cursor);
  }
  const isFull = items.length >= (pages[0]?.length ?? 0);
  if (link || items.length === 0 || !(saysMore(answer.data) ?? isFull)) return undefined;
  return to(Number(input[paging.argument] ?? 0) + (paging.style === 'page' ? 1 : items.length));
}

/** The list of an answer that nobody has described: its only list of records, or failing that its only list. */
function listPath(data: unknown): string[] | undefined {
  const lists = listsIn(data);
  const filled = lists.filter(({ items }) => items.length > 0);
  const records = filled.filter(({ items }) => items.every(isObject));
  const [only, other] = [records, filled].find((each) => each.length > 0) ?? lists;
  return other ? undefined : only?.path;
}

function at(data: unknown, path: string[]): unknown {
  return path.reduce((value, key) => (value as Record<string, unknown> | null | undefined)?.[key], data);
}

function replace(data: unknown, [key, ...rest]: string[], items: unknown[]): unknown {
  return key === undefined ? items : { ...(data as object), [key]: replace(at(data, [key]), rest, items) };
}
