import { expect } from 'vitest';
import { call } from '../../support/model.js';

const ENTRY = /^(?:\[Message (\d+),.*?\] )?paid ([\d.]+) for (\w+)/;

export const PARKED = /^⏳ I cannot get to this right now/;
export const NO_QUOTA = { status: 429, error: { code: 'insufficient_quota' } };

export const isRouter = ({ tools }) => tools.includes('transfer_to_bookkeeper');

/** The messages that a request is about, without those it only remembers. */
export function latest({ messages }) {
  return messages.slice(messages.findLastIndex(({ role }) => role !== 'user') + 1).map(({ text }) => text);
}

/** A model that books each "paid AMOUNT for WORD". */
export function bookkeeper(request) {
  const entries = latest(request)
    .map((text) => ENTRY.exec(text))
    .filter(Boolean);
  if (entries.length === 0) return { text: 'ok' };
  if (isRouter(request)) return call('transfer_to_bookkeeper', { tables: ['expense'] });
  return {
    calls: entries.map(([, number, amount, word]) => ({
      name: 'add_expense',
      arguments: { description: word, gross_amount: amount, ...(number && { source_message: Number(number) }) },
    })),
  };
}

/** An answer of the model that is kept back until `open` is called. */
export function gate(answer = bookkeeper) {
  let open: () => void;
  let arrive: () => void;
  const opened = new Promise<void>((resolve) => {
    open = resolve;
  });
  const reached = new Promise<void>((resolve) => {
    arrive = resolve;
  });
  const held = async (request) => {
    arrive();
    await opened;
    return answer(request);
  };
  return { answer: held, reached, open };
}

export function scenes(k) {
  const rowsOf = (model, { id }) => model.findMany({ where: { userId: id }, orderBy: { id: 'asc' } });
  const outbox = (person) => rowsOf(k.db.outboxItem, person);
  const inbox = (person) => rowsOf(k.db.inboxItem, person);
  const released = ({ id }) =>
    eventually(async () => (await k.db.chat.findUnique({ where: { userId: id } })).leaseUntil).toBeNull();
  return {
    outbox,
    inbox,
    released,
    booked: async (person) => (await k.rows('expense', person)).map((row) => row.description),
    states: async (person) => (await outbox(person)).map(({ state }) => state),
    /** As if the time that the person's messages and unsent replies wait for had come. */
    async hurry(person) {
      await released(person);
      await k.db
        .$executeRaw`UPDATE inbox SET due_at = now() WHERE user_id = ${person.id} AND state IN ('waiting', 'parked')`;
      await k.db.$executeRaw`UPDATE outbox SET due_at = now() WHERE user_id = ${person.id} AND due_at > now()`;
    },
  };
}

export function eventually(read) {
  return expect.poll(read, { interval: 10 });
}

export const texts = (person) => person.received.map(({ text }) => text);
