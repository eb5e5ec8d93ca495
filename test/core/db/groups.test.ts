import { expect, it } from 'vitest';
import { inGroups } from '../../../src/core/db/groups.js';

function summing(failure = new Error('A negative number')) {
  const groups: number[][] = [];
  const add = inGroups(async (numbers: number[]) => {
    groups.push(numbers);
    if (numbers.some((each) => each < 0)) throw failure;
    return numbers.reduce((sum, each) => sum + each);
  });
  return { groups, all: (numbers: number[]) => Promise.all(numbers.map((each) => add(each).catch(() => 'failed'))) };
}

it('runs a lone call at once, and those that came meanwhile together and in order', async () => {
  const { groups, all } = summing();
  expect(await all([1, 2, 3, 4])).toEqual([1, 9, 9, 9]);
  expect(await all([5])).toEqual([5]);
  expect(groups).toEqual([[1], [2, 3, 4], [5]]);
});

it('fails only the call that is at fault', async () => {
  expect(await summing().all([1, 2, -3, 4])).toEqual([1, 2, 'failed', 4]);
});

it('fails a whole group in an outage, without trying each call', async () => {
  const { groups, all } = summing(Object.assign(new Error('Refused'), { code: 'ECONNREFUSED' }));
  expect(await all([1, 2, -3, 4])).toEqual([1, 'failed', 'failed', 'failed']);
  expect(groups).toHaveLength(2);
});
