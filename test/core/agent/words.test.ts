// What a person reads: no words meant for a model, and what they need to know beside an answer.
import { expect, it } from 'vitest';
import { z } from 'zod';
import { KONTOR } from '../../../src/app/kontor.js';
import { reasonFor, refused } from '../../../src/core/actions/results.js';
import { fold } from '../../../src/core/i18n/fold.js';
import { parseInput } from '../../../src/core/refusal.js';
import { displayValue } from '../../../src/core/tables/display.js';
import { useKontor } from '../../support/kontor.js';
import { call } from '../../support/model.js';
import { idIn, TOTAL } from './bookkeeping.js';

const k = useKontor();

it.each([
  ['de-DE', '/abschliessen neulich', 'Ich habe den Zeitraum nicht verstanden.'],
  ['es-ES', '/datos olvidar 999', 'No recuerdo nada con el #999.'],
  ['pt-BR', '/pendentes Ninguém', /^(?!.*customer)/s],
  ['en-US', '/overdue whenever', 'I could not tell which dates you mean.'],
])('in %s, refuses %s in plain words', async (locale, command, expected) => {
  const person = await k.person('admin', { locale });
  const { text } = await person.ask(command);
  expect(text).toMatch(expected);
  expect(text).not.toMatch(/[a-z]_[a-z]/);
});

it('gives the model the exact reason, and the person a plain one when the model finds no words', async () => {
  const person = await k.person('member', { locale: 'de-DE' });
  const tooDeep = call('query', { table: 'expense', select: ['a.b.c.d.e.f'] });
  k.script('analyst', ['expense'], tooDeep);
  k.model.respond(() => tooDeep);
  const { text } = await person.ask('Was war das alles?');
  expect(JSON.stringify(k.model.requests.at(-1))).toContain('A path can follow');
  expect(text).toContain('⚠️ Das überschreitet eine Grenze.');
  expect(text).not.toContain('path');
});

it("keeps a schema's complaint for programs", () => {
  const complain = () => {
    try {
      parseInput(z.object({ gross_amount: z.string() }), {});
    } catch (error) {
      return refused(error);
    }
  };
  expect(reasonFor({ kind: 'key', locale: 'es-ES' }, complain())).toContain('gross_amount');
  expect(reasonFor({ kind: 'user', locale: 'es-ES' }, complain())).toMatch(/^No pude usarlo/);
});

it('mentions a waiting proposal beside the answers that it would change, to its asker alone', async () => {
  const [person, other] = [await k.person('member'), await k.person('admin')];
  const id = idIn(await person.ask('/expense 40 paint'));
  k.script('bookkeeper', ['expense'], call('delete_records', { table: 'expense', ids: [id] }));
  const proposal = await person.ask('delete the paint');
  const caveat = /⏳ This may change, as a question still waits for your tap: “Delete this\? Expense #\d+ · .*paint/;

  expect((await person.ask('/report')).text).toMatch(caveat);
  k.script('analyst', ['expense'], TOTAL, { text: 'You spent $40.00.' });
  expect((await person.ask('what did I spend on all that?')).text).toMatch(caveat);
  expect((await person.ask('/owed')).text).not.toContain('⏳');
  expect((await other.ask('/report')).text).not.toContain('⏳');
  await person.press(proposal, 'Cancel');
  expect((await person.ask('/report')).text).not.toContain('⏳');
});

it('tells an admin what to do about a wrong key, and others whom to ask', async () => {
  const [admin, member] = [await k.person('admin'), await k.person('member')];
  k.model.respond(() => ({ status: 401, error: { code: 'invalid_api_key' } }));
  expect((await admin.ask('how is it going?')).text).toContain('Run `kontor doctor`');
  const { text } = await member.ask('how is it going?');
  expect(text).toMatch(/Please ask .+ to check its key\.$/);
  expect(text).not.toContain('OPENAI');
});

it.each(['en-US', 'es-ES', 'pt-BR', 'de-DE'])('in %s, /help lists only commands that exist', async (locale) => {
  const [admin, member] = [await k.person('admin', { locale }), await k.person('member', { locale })];
  const namesIn = ({ text }) => text.match(/^\/\S+/gm);
  const help = await admin.ask('/help');
  const known = KONTOR.commands.flatMap(({ names }) => names);
  expect(namesIn(help).filter((name) => known.includes(fold(name.slice(1))))).toHaveLength(KONTOR.commands.length);
  expect(namesIn(await member.ask('/help')).length).toBeLessThan(KONTOR.commands.length);
});

it.each([
  ['built', 2022, '2022'],
  ['order_no', 104233, '104233'],
  ['baujahr', 1890, '1890'],
  ['stock', 12500, '12,500'],
])('shows the whole number %s %d as %s', (key, value, shown) => {
  expect(displayValue({ key, label: key, type: 'integer' }, value, { locale: 'en-US' })).toBe(shown);
});
