import { expect, it } from 'vitest';
import { judge } from '../../../chaos/judge.js';

const entries = [
  { word: 'taxi', amount: '1.00', kind: 'text', repliesBefore: 0 },
  { word: 'lunch', amount: '2.00', kind: 'command', repliesBefore: 0 },
];
const row = (id, { word, amount }) => ({ id, owner_id: 1, description: word, gross_amount: amount });
const card = ({ id, description, gross_amount }) => `✅ *Saved: Expense #${id}*\n${description}\n*$${gross_amount}*`;
const [taxi, lunch] = [row(1, entries[0]), row(2, entries[1])];
const swapped = [row(1, entries[1]), row(2, entries[0])];

function verdictOn(rows, texts, references = texts.map((_text, index) => index), failedLate = []) {
  const received = texts.map((text, index) => ({ text, body: { biz_opaque_callback_data: references[index] } }));
  return judge({
    chats: [{ userId: 1, entries, handset: { received } }],
    rows,
    calls: [],
    failedLate: new Set(failedLate),
  });
}

it.each([
  ['lost row', [taxi], [card(taxi)]],
  ['doubled row', [taxi, lunch, row(3, entries[1])], [taxi, lunch, row(3, entries[1])].map(card)],
  ['row out of order', swapped, swapped.map(card).reverse()],
  ['card out of order', [taxi, lunch], [lunch, taxi].map(card)],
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

it('lets a card come later only if its own reply failed late or was doubled', () => {
  const problems = (cards, references, late) => verdictOn([taxi, lunch], cards.map(card), references, late).problems;
  expect(problems([lunch, taxi], [1, 0], [0])).toEqual([]);
  expect(problems([taxi, lunch, taxi], [0, 1, 0], [])).toEqual([]);
  expect(problems([lunch, taxi], [1, 0], [1])).toEqual(['card out of order: lunch']);
});

const asks = (agent) => (worker, words, rest) => ({ agent, worker, words, isAnswered: true, isDazed: false, ...rest });
const [router, bookkeeper] = [asks('router'), asks('bookkeeper')];
const [one, two, failed] = [['taxi'], ['taxi', 'lunch'], { isAnswered: false }];
const turn = (worker, words) => [router(worker, words), bookkeeper(worker, words)];

it.each([
  ['by the next worker', 1, [...turn('a', one), router('b', one)]],
  ['by the same worker', 1, [...turn('a', two), router('a', two)]],
  ['after a later call that failed', 1, [router('a', one), bookkeeper('a', one, failed), router('a', one)]],
  ['in a larger batch', 1, [...turn('a', one), router('b', two)]],
  ['twice after a split', 1, [...turn('a', two), ...turn('a', one), router('b', one)]],
  ['by a woken worker that had finished it', 1, [...turn('a', one), router('a', one, { isDazed: true })]],
  ['before any later call', 0, [router('a', one), ...turn('b', one)]],
  ['as the last of its turn', 0, [...turn('a', one), bookkeeper('b', one)]],
  ['once after a split', 0, [...turn('a', two), ...turn('a', one), ...turn('a', ['lunch'])]],
  ['by a woken worker that was ousted', 0, [...turn('b', one), router('a', one, { isDazed: true })]],
  ['as the retry of an ousted worker', 0, [router('a', one, failed), ...turn('b', one), router('a', one)]],
])('a model call that is repeated %s makes %i problems', (_how, count, calls) => {
  const verdict = judge({ chats: [], rows: [], calls, failedLate: new Set() });
  expect(verdict.problems).toEqual(Array(count).fill(expect.stringContaining('finished model call asked again')));
  expect(verdict.repeatedCalls).toBeGreaterThan(0);
});
