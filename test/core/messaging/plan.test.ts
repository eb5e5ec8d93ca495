import { expect, it } from 'vitest';
import { plan } from '../../../src/core/messaging/turn/plan.js';

const TALK = { type: 'text', text: 'taxi 5' };
const COMMAND = { type: 'text', text: '/help' };
const PHOTO = { type: 'file' };

const item = (content, more = {}) => ({
  message: { content },
  state: 'waiting',
  reason: null,
  turnId: null,
  alone: false,
  dueInMs: 0,
  ...more,
});
const photo = (dueInMs) => item(PHOTO, { dueInMs });
const parked = (content, reason, dueInMs) => item(content, { state: 'parked', reason, dueInMs });

it.each([
  ['a photo waits for its siblings', [photo(900)], 'postpone 0'],
  ['a new photo makes the album wait on', [photo(-100), photo(900)], 'postpone 0,1'],
  ['an album goes once no more came', [photo(-200), photo(-100)], 'turn 0,1'],
  ['text ends the wait', [photo(900), item(TALK)], 'turn 0,1'],
  ['text does not wait for a later photo', [item(TALK), photo(900)], 'turn 0,1'],
  ['a command runs alone', [item(COMMAND), item(COMMAND)], 'turn 0'],
  ['a resumed turn takes no new message', [item(TALK, { turnId: 'a' }), item(TALK)], 'turn 0'],
  ['a command passes an outage', [parked(TALK, 'outage', 900), item(COMMAND)], 'turn 1'],
  ['what a command passes is parked first', [parked(TALK, 'budget', 900), item(TALK), item(COMMAND)], 'park 1'],
  ['a command does not pass the rate limit', [parked(TALK, 'rate', 900), item(COMMAND)], 'park 1'],
  ['nor another command', [parked(TALK, 'outage', 900), parked(COMMAND, 'rate', 900), item(COMMAND)], 'park 2'],
  ['parked messages go before new ones', [parked(TALK, 'outage', 0), item(TALK)], 'turn 0'],
])('%s', (_name, items, expected) => {
  const next = plan(
    items.map((each, id) => ({ ...each, id })),
    0,
  );
  expect(`${next.step} ${next.items.map(({ id }) => id)}`).toBe(expected);
});
