import { expect, it } from 'vitest';
import { judge } from '../../chaos/judge.js';

const entries = [
  { word: 'taxi', amount: '1.00', isCommand: false, repliesBefore: 0 },
  { word: 'lunch', amount: '2.00', isCommand: true, repliesBefore: 0 },
];
const row = (id, { word, amount }) => ({ id, owner_id: 1, description: word, gross_amount: amount });
const card = ({ id, description, gross_amount }) => `✅ *Saved: Expense #${id}*\n${description}\n*$${gross_amount}*`;
const [taxi, lunch] = [row(1, entries[0]), row(2, entries[1])];
const swapped = [row(1, entries[1]), row(2, entries[0])];

function verdictOn(rows, texts, references = texts.map((_text, index) => index)) {
  const received = texts.map((text, index) => ({ text, body: { biz_opaque_callback_data: references[index] } }));
  return judge([{ userId: 1, entries, handset: { received } }], rows);
}

it.each([
  ['lost row', [taxi], [card(taxi)]],
  ['doubled row', [taxi, lunch, row(3, entries[1])], [taxi, lunch, row(3, entries[1])].map(card)],
  ['out of order', swapped, swapped.map(card)],
  ['row without a card', [taxi, lunch], [card(taxi)]],
  ['card written twice', [taxi, lunch], [taxi, lunch, lunch].map(card)],
  ['card without a row', [taxi, lunch], [taxi, lunch, { ...lunch, gross_amount: '9.00' }].map(card)],
  ['reply that is no card', [taxi, lunch], [card(taxi), `${card(lunch)}\n\nSorry.`]],
])("the chaos run's judge finds a fault of the kind: %s", (kind, rows, texts) => {
  expect(verdictOn(rows, texts).problems).toEqual([expect.stringContaining(kind)]);
});

it('counts and allows a command that passes a parked message, and a reply that is sent again', () => {
  const verdict = verdictOn(swapped, ['⏳', ...swapped.map(card), card(swapped[1])], [0, 1, 2, 2]);
  expect(verdict).toMatchObject({ problems: [], passingCommands: 1, doubledReplies: 1 });
});
