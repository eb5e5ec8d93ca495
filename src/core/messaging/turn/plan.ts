// What to do next with a chat's open messages. A pure function, so the rules of order are all here.
import { isCommand, isOwnButton } from '../../agent/commands-and-buttons.js';
import type { Item, ParkReason } from '../inbox/chat-state.js';
import { SHOW_BUTTON } from '../outbox/nudge.js';

export const MAX_TALK = 10;
export const MAX_FILES = 30;
export const MINUTE_MS = 60_000;

export type Plan =
  | { step: 'turn'; items: Item[] }
  | { step: 'park'; items: Item[]; reason: ParkReason; forMs: number; isNews: boolean }
  | { step: 'postpone'; items: Item[]; forMs: number };

/** `quick` needs no model. `talk` and `file` messages are batched into one turn. `single` gets a turn of its own. */
export function kindOf({ message: { content } }: Pick<Item, 'message'>): 'quick' | 'talk' | 'file' | 'single' {
  if (content.type === 'text') return isCommand(content.text) ? 'quick' : 'talk';
  if (content.type === 'tap') return isOwnButton(content.id) || content.id === SHOW_BUTTON ? 'quick' : 'talk';
  if (content.type === 'errand' && !content.text) return 'quick';
  if (content.type === 'file' && isCommand(content.caption ?? '')) return 'single';
  return content.type === 'audio' ? 'talk' : content.type === 'file' ? 'file' : 'single';
}

/** `aheadMs` is how far the user is ahead of their message rate. A minute's worth may come at once. */
export function plan(items: Item[], aheadMs: number): Plan | undefined {
  const next = choose(items);
  const first = next?.items[0];
  if (next?.step !== 'turn' || !first || !isNew(first) || aheadMs < MINUTE_MS) return next;
  const isNews = !items.some(({ reason }) => reason === 'rate');
  return { step: 'park', items: next.items, reason: 'rate', forMs: aheadMs - MINUTE_MS + 1, isNews };
}

/** Has not yet been counted towards the user's rate. */
export function isNew({ turnId, alone }: Item): boolean {
  return turnId === null && !alone;
}

function choose(items: Item[]): Plan | undefined {
  const [head] = items;
  if (!head) return undefined;
  if (head.state === 'parked') {
    const passing = pass(head, items);
    if (passing) return passing;
    if (head.dueInMs > 0) return undefined;
  }
  if (head.turnId) return { step: 'turn', items: items.filter(({ turnId }) => turnId === head.turnId) };

  const batch = gather(items);
  const last = batch.at(-1) ?? head;
  const mayGrow =
    batch.length === items.length && batch.length < MAX_FILES && batch.every((item) => kindOf(item) === 'file');
  return mayGrow && last.dueInMs > 0
    ? { step: 'postpone', items: batch, forMs: last.dueInMs }
    : { step: 'turn', items: batch };
}

/**
 * When the first message is parked, commands and taps overtake it, and other messages are parked behind it. Nothing
 * overtakes a message that is parked for the rate limit.
 */
function pass(head: Item, items: Item[]): Plan | undefined {
  const reason = head.reason ?? 'outage';
  const quick = reason === 'rate' ? undefined : items.find((item) => item !== head && kindOf(item) === 'quick');
  const passer = quick && (quick.state === 'waiting' || quick.dueInMs <= 0) ? quick : undefined;
  const joining = items.filter(({ id, state }) => state === 'waiting' && (!passer || id < passer.id));
  if (joining.length === 0) return passer && { step: 'turn', items: [passer] };
  if (!passer && head.dueInMs <= 0) return undefined;
  // A command that only the rate limit has parked keeps those behind it in line.
  const behind = quick && !passer ? 'rate' : reason;
  return { step: 'park', items: joining, reason: behind, forMs: head.dueInMs, isNews: behind !== 'rate' };
}

/** The messages that have piled up, up to the first that must run alone. */
function gather(items: Item[]): Item[] {
  const room = { talk: MAX_TALK, file: MAX_FILES, quick: 0, single: 0 };
  const end = items.findIndex((item) => !isNew(item) || item.state !== items[0]?.state || room[kindOf(item)]-- <= 0);
  return items.slice(0, end === -1 ? undefined : Math.max(end, 1));
}
