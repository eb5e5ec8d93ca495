// Holds what people sent against what `kontor export` prints and what reached their phones. It reads nothing else.
import { type Chat, cardsIn, type Entry, isAllCards, isParkNotice } from './traffic.js';

export interface Row {
  id: number | string;
  owner_id: number;
  description: string;
  gross_amount: string;
}

export interface Verdict {
  problems: string[];
  replies: number;
  /** One reply that arrived again, because its first send had no known outcome. */
  doubledReplies: number;
  parkNotices: number;
  passingCommands: number;
}

export function judge(chats: Chat[], rows: Row[]): Verdict {
  const verdict: Verdict = { problems: [], replies: 0, doubledReplies: 0, parkNotices: 0, passingCommands: 0 };
  const sorted = rows.toSorted((a, b) => Number(a.id) - Number(b.id));
  for (const chat of chats) {
    const own = sorted.filter((row) => row.owner_id === chat.userId);
    judgeRows(chat, own, verdict);
    judgeOrder(chat, own, verdict);
    judgeReplies(chat, own, verdict);
  }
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

/** Only a command may pass, only a message for the model may be passed, and only once its sender was told it waits. */
function judgeOrder({ entries, handset }: Chat, rows: Row[], verdict: Verdict): void {
  const lastNotice = handset.received.findLastIndex(({ text }) => isParkNotice(text));
  const booked = entries
    .map((entry) => ({ ...entry, place: rows.findIndex((row) => row.description === entry.word) }))
    .filter(({ place }) => place >= 0);
  for (const [index, entry] of booked.entries()) {
    const passed = booked.slice(0, index).filter(({ place }) => place > entry.place);
    if (passed.length === 0) continue;
    const wereParked = passed.every(({ isCommand, repliesBefore }) => !isCommand && lastNotice >= repliesBefore);
    if (entry.isCommand && wereParked) verdict.passingCommands++;
    else verdict.problems.push(`out of order: ${entry.word}`);
  }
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
