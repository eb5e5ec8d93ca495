// Transfers and accounts that the owner speaks of after the statement has come.
import { expect, it } from 'vitest';
import { useKontor } from '../../support/kontor.js';
import { importBytes } from '../imports/support.js';
import { act } from '../invoices/support.js';
import { BOTH, balancesIn, csv } from './statements-support.js';

const k = useKontor({ CURRENCY: 'EUR', TAX_RATE: '0.19', OPENAI_API_KEY: '' });
const put = (account, lines, opening) => importBytes(k.kontor.books, csv(lines, opening), { ...BOTH, account });
const balances = () => balancesIn(k.kontor.books);

it('counts each once, and on both accounts', async () => {
  const owner = await k.person();
  const state = (account, balance) =>
    k.kontor.books.operate('state_balance', { account, balance, is_new: true, date: '2026-02-28' });
  async function transfer(input, answer) {
    const asked = await act(k, owner, 'transfer_money', { from: 'Giro', ...input });
    return owner.press(asked.reply, answer);
  }

  await act(k, owner, 'add_expense', { gross_amount: '59.50', payment_method: 'cash', date: '2026-03-11' });
  const giro = ['03-03 | -200 | | ATM withdrawal', '03-05 | -1000 | | Transfer to savings', '03-09 | -300 | | Order 7'];
  await put(
    'Giro',
    giro.map((each) => `2026-${each}`),
    '5000',
  );
  await state('Cash', '150');
  await state('Savings', '0');
  await state('Reserve', '0');
  expect(await balances()).toEqual({ Giro: '3500.00', Cash: '290.50', Savings: '1000.00', Reserve: '0.00' });

  expect((await transfer({ to: 'Cash', amount: '200', date: '2026-03-02' }, 'Mar 3, 2026')).text).toContain(
    'Counted once',
  );
  await transfer({ to: 'Reserve', amount: '300', date: '2026-03-09' }, 'Mar 9, 2026');
  expect(await balances()).toEqual({ Giro: '3500.00', Cash: '290.50', Savings: '1000.00', Reserve: '300.00' });
  expect((await k.rows('expense')).at(-1)).toMatchObject({ category: 'own_transfer', tax_amount: '0.00' });

  await transfer({ to: 'Reserve', amount: '1000', date: '2026-03-05' }, 'Mar 5, 2026');
  await transfer({ to: 'Cash', amount: '200', date: '2026-03-04' }, 'Another payment');
  expect(await balances()).toEqual({ Giro: '3300.00', Cash: '490.50', Savings: '0.00', Reserve: '1300.00' });
});
