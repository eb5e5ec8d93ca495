import { storableText } from '../../json.js';
import type { Choice, OutgoingMessage, TemplateMessage } from '../types.js';
import { withoutMarkup } from './markup.js';
import { shorten, split } from './split.js';

// One field over its limit makes Meta refuse the whole message.
const MAX_TEXT = 4096;
/** Meta's guide lets a list have 4096, and its OpenAPI spec 1024. */
const MAX_TEXT_WITH_CHOICES = 1024;
const BUTTONS = { count: 3, title: 20, id: 256 };
const LIST = { count: 10, title: 24, id: 200, description: 72, label: 20 };
/** A filled template may have 1024 characters. This leaves room for its own words. */
const MAX_PARAMETERS_LENGTH = 700;
/** Placeholder for a field that Meta does not accept empty. */
const BLANK = '…';

export interface Reply {
  /** In WhatsApp's markup. */
  text: string;
  choices?: Choice[];
  /** On the button that opens a list. */
  listLabel: string;
}

/**
 * The fewest messages that carry a reply, with the choices on the last; none for an empty reply.
 * Choices after the tenth are left out. An id cannot be shortened without changing its meaning, so a long one throws.
 */
export function compose({ text, choices = [], listLabel }: Reply): OutgoingMessage[] {
  const pieces = split(storableText(text), MAX_TEXT);
  const distinct = choices.filter((choice, index) => choices.findIndex(({ id }) => id === choice.id) === index);
  if (distinct.length === 0) return pieces.map(toText);

  const [before, body] = splitOffEnd(pieces.pop() ?? BLANK, MAX_TEXT_WITH_CHOICES);
  const last: OutgoingMessage =
    distinct.length <= BUTTONS.count && !distinct.some((choice) => choice.description)
      ? { type: 'buttons', text: body, choices: fitChoices(distinct, BUTTONS) }
      : { type: 'list', text: body, label: toTitle(listLabel, LIST.label), choices: fitChoices(distinct, LIST) };
  return [...[...pieces, ...before].map(toText), last];
}

/** Meta refuses a parameter that is empty or holds a line break, a tab or a run of spaces. */
export function composeTemplate(
  name: string,
  language: string,
  parameters: string[] | Record<string, string>,
  buttonId?: TemplateMessage['buttonId'],
): TemplateMessage {
  const limit = fairShare(Object.values(parameters), MAX_PARAMETERS_LENGTH);
  const cleaned = Array.isArray(parameters)
    ? parameters.map((text) => toLine(text, limit))
    : Object.fromEntries(Object.entries(parameters).map(([key, text]) => [key, toLine(text, limit)]));
  return { type: 'template', name, language, parameters: cleaned, buttonId };
}

/** The length to cut the longest texts to, so that all fit in `total` and the short ones stay whole. */
function fairShare(texts: string[], total: number): number {
  const lengths = texts.map((text) => text.length || BLANK.length).sort((a, b) => a - b);
  let left = total;
  for (const [index, length] of lengths.entries()) {
    const share = Math.floor(left / (lengths.length - index));
    if (length > share) return Math.max(share, 2);
    left -= length;
  }
  return total;
}

function splitOffEnd(text: string, limit: number): [before: string[], end: string] {
  const end = split(text, limit).at(-1) ?? text;
  return [end === text ? [] : [text.slice(0, -end.length).trimEnd()], end];
}

function fitChoices(choices: Choice[], limits: typeof BUTTONS): Choice[] {
  const taken = new Set<string>();
  return choices.slice(0, limits.count).map(({ id, title: wanted, description }) => {
    if (!id || id.length > limits.id) throw new RangeError(`A choice's id must have 1 to ${limits.id} characters.`);
    let title = toTitle(wanted, limits.title);
    for (let copy = 2; taken.has(title); copy++) {
      const suffix = ` (${copy})`;
      title = toTitle(wanted, limits.title - suffix.length) + suffix;
    }
    taken.add(title);
    return description ? { id, title, description: toLine(description, LIST.description) } : { id, title };
  });
}

/** Meta refuses markup in a title. Shortening can make some, by putting a mark at the end of a word. */
function toTitle(text: string, limit: number): string {
  return toLine(withoutMarkup(toLine(withoutMarkup(text), limit)), limit);
}

function toLine(text: string, limit: number): string {
  return shorten(storableText(text), limit) || BLANK;
}

function toText(text: string): OutgoingMessage {
  return { type: 'text', text };
}
