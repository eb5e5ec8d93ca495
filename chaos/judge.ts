// Holds what people sent against what `kontor export` prints, what reached their phones and what the model was asked.
import { type Chat, cardsIn, type Entry, isAllCards, isParkNotice } from './traffic.js';

export interface Row {
  id: number | string;
  owner_id: number;
  description: string;
  gross_amount: string;
}

export interface ModelCall {
  worker: string;
  /** A turn asks them in this order. */
  agent: 'router' | 'bookkeeper';
  /** One for each message of the turn. */
  words: string[];
  isAnswered: boolean;
  /** Its worker has only just woken from a freeze. */
  isDazed: boolean;
}

export interface Evidence {
  chats: Chat[];
  rows: Row[];
  calls: ModelCall[];
  /** The references of replies that Meta accepted, and reported as failed later. */
  failedLate: Set<unknown>;
}

export interface Verdict {
  problems: string[];
  replies: number;
  /** One reply that arrived again, because its first send had no known outcome. */
  doubledReplies: number;
  parkNotices: number;
  passingCommands: number;
  /** Answered again, mostly because a crash came before the first answer was stored. */
  repeatedCalls: number;
}

export function judge({ chats, rows, calls, failedLate }: Evidence): Verdict {
  const verdict: Verdict = {
    problems: [],
    replies: 0,
    doubledReplies: 0,
    parkNotices: 0,
    passingCommands: 0,
    repeatedCalls: 0,
  };
  const sorted = rows.toSorted((a, b) => Number(a.id) - Number(b.id));
  for (const chat of chats) {
    const own = sorted.filter((row) => row.owner_id === chat.userId);
    judgeRows(chat, own, verdict);
    judgeOrder(chat, own, failedLate, verdict);
    judgeReplies(chat, own, verdict);
  }
  judgeCalls(calls, verdict);
  const strays = rows.filter((row) => !chats.some(({ userId }) => userId === row.owner_id));
  verdict.problems.push(...strays.map((row) => `row that nobody asked for: #${row.id}`));
  return verdict;
}

function judgeRows({ entries }: Chat, rows: Row[], { problems }: Verdict): void {
  const isFor = (row: Row, { word, amount }: Entry): boolean => row.description === word && row.gross_amount === amount;
  for (const entry of entries) {
    const count = rows.filter((row) => isFor(row, entry)).length;
    if (count !== 1) problems.push(`${count === 0 ? 'lost' : 'doubled'} row: ${entry.word}`);
  }
  for (const row of rows) {
    if (!entries.some((entry) => isFor(row, entry))) problems.push(`row that nobody asked for: #${row.id}`);
  }
}

/** A card counts where it first arrived. One that failed late is sent again, so any other may pass it. */
function judgeOrder(chat: Chat, rows: Row[], failedLate: Set<unknown>, verdict: Verdict): void {
  const cards = chat.handset.received.flatMap(({ text, body }) =>
    cardsIn(text).map(({ word }) => ({ word, isLate: failedLate.has(body.biz_opaque_callback_data) })),
  );
  const ofRows = passesIn(
    chat,
    rows.map((row) => ({ word: row.description, isLate: false })),
  );
  for (const { word, isAllowed } of ofRows) {
    if (isAllowed) verdict.passingCommands++;
    else verdict.problems.push(`row out of order: ${word}`);
  }
  for (const { word, isAllowed } of passesIn(chat, cards)) {
    if (!isAllowed) verdict.problems.push(`card out of order: ${word}`);
  }
}

/**
 * A command may pass a message for the model, once its sender was told that it waits. A photo may pass words, since
 * a turn books its files first.
 */
function passesIn(
  { entries, handset }: Chat,
  results: { word: string; isLate: boolean }[],
): { word: string; isAllowed: boolean }[] {
  const lastNotice = handset.received.findLastIndex(({ text }) => isParkNotice(text));
  const placed = entries
    .map((entry) => ({ ...entry, place: results.findIndex(({ word }) => word === entry.word) }))
    .filter(({ place }) => place >= 0);
  return placed.flatMap((entry, index) => {
    const passed = placed.slice(0, index).filter(({ place }) => place > entry.place && !results[place]?.isLate);
    const wereParked = passed.every(({ kind, repliesBefore }) => kind !== 'command' && lastNotice >= repliesBefore);
    const isFileFirst = entry.kind === 'photo' && passed.every(({ kind }) => kind === 'text' || kind === 'voice');
    return passed.length === 0 || isFileFirst
      ? []
      : { word: entry.word, isAllowed: entry.kind === 'command' && wereParked };
  });
}

function judgeCalls(calls: ModelCall[], verdict: Verdict): void {
  const byWord = new Map<string, ModelCall[]>();
  for (const call of calls) {
    const earlier = call.words.flatMap((word) => byWord.get(word) ?? []);
    if (call.isAnswered && earlier.some(({ agent, isAnswered }) => isAnswered && agent === call.agent)) {
      verdict.repeatedCalls++;
    }
    if (wasFinished(call, earlier)) verdict.problems.push(`finished model call asked again: ${call.words.join(' ')}`);
    for (const word of call.words) byWord.set(word, [...(byWord.get(word) ?? []), call]);
  }
}

/**
 * The bookkeeper is asked only once the router's answer is in the step log. A message that was split from its batch
 * begins a new turn. A worker that has just woken, or is trying a failed call again, may not know that another took over.
 */
function wasFinished(call: ModelCall, earlier: ModelCall[]): boolean {
  if (call.agent !== 'router') return false;
  const ownLast = earlier.findLast(({ worker }) => worker === call.worker);
  const mayBeOusted = call.isDazed || (ownLast?.agent === 'router' && !ownLast.isAnswered);
  return earlier.some(({ agent, words, worker }) => {
    const wasSplit = words.length > 1 && call.words.length === 1;
    return agent === 'bookkeeper' && !wasSplit && !(mayBeOusted && worker !== call.worker);
  });
}

/** A reply that is sent again keeps its reference. A card under two references means that a turn ended twice. */
function judgeReplies({ handset }: Chat, rows: Row[], verdict: Verdict): void {
  const { problems } = verdict;
  const texts = [...new Map(handset.received.map(({ body, text }) => [body.biz_opaque_callback_data, text])).values()];
  verdict.replies += texts.length;
  verdict.doubledReplies += handset.received.length - texts.length;
  verdict.parkNotices += texts.filter(isParkNotice).length;
  for (const text of texts) {
    if (!isParkNotice(text) && !isAllCards(text)) problems.push(`reply that is no card: ${JSON.stringify(text)}`);
  }

  const cards = texts.flatMap(cardsIn).map(({ id, word, amount }) => `#${id} ${word} ${amount}`);
  const due = rows.map((row) => `#${row.id} ${row.description} ${row.gross_amount}`);
  for (const card of due) {
    const count = cards.filter((each) => each === card).length;
    if (count !== 1) problems.push(`${count === 0 ? 'row without a card' : 'card written twice'}: ${card}`);
  }
  for (const card of cards) if (!due.includes(card)) problems.push(`card without a row: ${card}`);
}
