import { call } from '../../support/model.js';
import { change } from '../actions/runner.js';

export const expense = (description, gross_amount, more = {}) =>
  call('add_expense', { description, gross_amount, ...more });
export const correct = (id, values) => call('change_records', change('expense', id, values));
export const TOTAL = call('query', { table: 'expense', select: ['sum(gross_amount)'] });
export const idIn = ({ text }) => /#(\d+)/.exec(text)[1];
export const titles = ({ choices }) => choices.map(({ title }) => title);
export const forward = (person, body) =>
  person.send({ type: 'text', text: { body }, context: { forwarded: true } }).then(() => person.next());

export function bookkeeping(k) {
  return {
    keep: (...answers) => k.script('bookkeeper', ['expense'], ...answers),
    amounts: async (person) => (await k.rows('expense', person)).map((row) => row.gross_amount),
    lastPrompt: () => JSON.stringify(k.model.requests.at(-1).messages),
  };
}
