// A walk through the sample books that needs no model. Where it stands is read from the chats and the books.
import type { AppContext } from '../../core/actions/action.js';
import type { Tx } from '../../core/db/database.js';
import type { Bubble, Draft } from './chats.js';
import { sampleBooks, samplesAddedAt } from './samples.js';

export interface Step {
  hint: string;
  /** What a click sends, and in whose chat. */
  move?: { label: string; chat: string; draft: Draft };
}

const MESSAGES: [who: 'admin' | 'customer', text: string, hint: string][] = [
  ['admin', '/overdue', 'See who is late, and what you owe.'],
  ['admin', '/customerchat on', 'Let customers ask for themselves.'],
  ['customer', '/balance', 'Write as the hotel, and ask what you owe.'],
  ['customer', '/invoice', 'Get the invoice again.'],
];
const END = 'The invoice and the bill are paid, each booked once. Send /balance, or open the console.';

/** Undefined without sample books. A step also counts when it was typed, or sent out of turn. */
export async function nextStep(db: Tx, app: AppContext, admin: string, bubbles: Bubble[]): Promise<Step | undefined> {
  const since = await samplesAddedAt(db);
  if (!since) return undefined;
  const { customer, statement } = await sampleBooks();
  if (await statement.isImported(db)) return { hint: END };
  const chats = { admin, customer: customer.phone.slice(1) };
  const sent = bubbles.filter(({ from, at }) => from === 'person' && at >= since.getTime());
  for (const [who, text, hint] of MESSAGES) {
    const chat = chats[who];
    if (!sent.some((bubble) => bubble.chat === chat && bubble.text === text))
      return { hint, move: { label: `Send ${text}`, chat, draft: { text } } };
  }
  const bytes = await statement.write(db, app);
  if (!bytes) return undefined;
  const draft = { file: { name: statement.name, mimeType: 'application/x-ofx', bytes } };
  const [hint, label] = sent.some(({ file }) => file?.name === statement.name)
    ? ['Tap Import on the answer, and the books agree with the bank.', 'Send it again']
    : ['The hotel has paid. Go on as the owner.', 'Send the bank statement'];
  return { hint, move: { label, chat: admin, draft } };
}
