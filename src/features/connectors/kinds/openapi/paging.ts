// OpenAPI has no word for paging, so it is recognised by the names that APIs commonly use.
import type { Paging, StrictSchema } from '../../operation.js';
import { plain } from '../words.js';
import type { ReplyField } from './outline.js';
import type { Parameter } from './request.js';

const CURSOR = /^(page|next|start)?(cursor|after)$|^(page|next|nextpage|continuation)token$|^startingafter$/;
const PAGE = /^page(number|no)?$/;
const FROM_ZERO = /\b(zero|0)[ -](based|indexed)|\b(start\w*|count\w*) (at|from|with) (zero|0)\b/i;
const OFFSET = /^(page)?offset$|^(skip|startat|startindex)$/;
const NEXT = /^(next|end)(page)?(cursor|token)$|^(cursor|after|continuationtoken|lastid)$/;
const MORE = /^has(more|next|nextpage)$/;
const ITEMS = /^(data|items|results|records|values?|rows)$/;
/** Lists that travel beside the one that is paged. */
const ASIDE = /(warnings|errors)$|^(links|included|meta|metadata|facets)$/;

/** `defaultOf` gives what the system takes for an argument that is left out. */
export function pagingOf(
  path: string,
  parameters: Parameter[],
  input: StrictSchema,
  reply: ReplyField[],
  defaultOf: (argument: string) => unknown,
): Paging | undefined {
  const find = (pattern: RegExp, type: RegExp): string | undefined =>
    parameters.find(
      ({ name, in: place, argument = '' }) =>
        place === 'query' && pattern.test(plain(name)) && type.test(String(input.properties?.[argument]?.type)),
    )?.argument;
  const [cursor, page, offset] = [
    find(CURSOR, /string|integer/),
    find(PAGE, /integer|number/),
    find(OFFSET, /integer|number/),
  ];
  const { items, next, more, nextOffset } = placesIn(reply, plain(path.split('/').findLast(Boolean) ?? ''));
  const isOneRecord = /\}(\?.*)?$/.test(path);
  const counted = (list: string[]): Paging | undefined => {
    if (!page) return offset ? { style: 'offset', argument: offset, items: list } : undefined;
    const { minimum, description = '' } = input.properties?.[page] ?? {};
    const isFromZero = String(defaultOf(page) ?? minimum) === '0' || FROM_ZERO.test(description);
    return { style: 'page', argument: page, items: list, first: isFromZero ? 0 : 1 };
  };
  // Where the spec does not describe the reply, the gateway looks for the list in it.
  if (!items) return reply.length > 1 || isOneRecord ? undefined : counted([]);
  // An offset that is text, and that the reply gives, is a cursor.
  const token = !page && !offset && !cursor && nextOffset && find(OFFSET, /string/);
  if (token) return { style: 'cursor', argument: token, items, next: nextOffset, more };
  // Without a cursor in the reply, only "after" can mean the last item's id, and then not when it takes a date.
  const followsId = cursor && /after$/.test(plain(cursor)) && !input.properties?.[cursor]?.format?.startsWith('date');
  if (cursor && (next || (followsId && !isOneRecord))) return { style: 'cursor', argument: cursor, items, next, more };
  return counted(items);
}

/** `resource` is the last step of the operation's path, which often names the list. */
function placesIn(
  reply: ReplyField[],
  resource: string,
): Partial<Record<'items' | 'next' | 'more' | 'nextOffset', string[]>> {
  const outer = reply.filter(({ isInList }) => !isInList);
  const lists = outer.filter(({ isList, path }) => isList && !path.some((step) => ASIDE.test(plain(step))));
  const named = (pattern: RegExp, among = outer): string[] | undefined =>
    among.find(({ path }) => pattern.test(plain(path.at(-1) ?? '')))?.path;
  const items = named(new RegExp(`^${resource}$`), lists) ?? named(ITEMS, lists) ?? lists[0]?.path;
  return { items, next: named(NEXT), more: named(MORE), nextOffset: named(/^(next)?offset$/) };
}
