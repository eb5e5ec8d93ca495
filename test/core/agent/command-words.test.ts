// The words after a quick command's name come from the catalogues, and work in every language.
import { expect, it } from 'vitest';
import { KONTOR } from '../../../src/app/kontor.js';

const read = (name, text) => KONTOR.commands.find(({ names }) => names.includes(name)).read(text);

it.each([
  ['this_month', ['', 'month', 'mes', 'mês', 'Monat']],
  ['today', ['today', 'hoy', 'hoje', 'heute']],
  ['this_week', ['week', 'semana', 'Woche']],
  ['this_quarter', ['quarter', 'trimestre', 'Quartal']],
  ['this_year', ['year', 'año', 'ano', 'Jahr']],
  ['last_month', ['last month', 'mes pasado', 'mês passado', 'letzter  Monat']],
])('/report reads %s from %j', (period, words) => {
  expect(words.map((word) => read('report', word)?.input.period)).toEqual(words.map(() => period));
});

it.each([
  ['facts', ['forget', 'Olvidar', 'esquecer', 'vergessen'], { id: 3 }],
  ['reminders', ['cancel', 'stop', 'cancelar', 'Beenden'], { ids: [3] }],
])('/%s takes an id after %j, and after no other word', (name, verbs, input) => {
  for (const verb of verbs) for (const id of ['3', ' #3']) expect(read(name, `${verb} ${id}`).input).toEqual(input);
  for (const text of ['3', 'keep 3', `never ${verbs[0]} 3`, `${verbs[0]} 3 4`])
    expect(read(name, text)).toBeUndefined();
});
