// What a trial leaves behind. The walk through the sample books is in test/peers.
import { expect, test } from 'vitest';
import { createCast, dismissCast } from '../../../src/dev/simulator/cast.js';
import { importBytes, useImports } from '../../features/imports/support.js';

const { books, rows } = useImports();
const operate = async (action, input) => (await books().operate(action, input)).data;
const castOf = () => createCast(books().prisma, books().appContext, false);

test("the samples take no statement of the owner's, and go with what paid them", async () => {
  const cast = await castOf();
  await cast.addSamples();
  await operate('record_payment', { invoice: 'SAMPLE-001', amount: '100' });
  await operate('pay_bill', { vendor: 'Sample Sawmill' });
  const statement = 'Date,Amount,Description,Balance\n2026-03-14,-7.00,Parking,93.00\n2026-03-15,20.00,Tip,113.00';
  await importBytes(books(), statement, { into: ['expense', 'revenue'] });
  await cast.removeSamples();
  const left = await Promise.all(['expense', 'revenue', 'invoice', 'supplier_bill', 'money_account'].map(rows));
  expect(left.flat().map((row) => row.description ?? row.name)).toEqual(['Parking', 'Tip', 'Bank']);
});

test('a STOP, a consent and a switch in the simulator do not go live', async () => {
  const { prisma } = books();
  await castOf();
  await operate('add_customer', { name: 'Ana', phone: '+13035550142' });
  await operate('set_customer_consent', { customer: 'Ana', agreed: true });
  await operate('set_customer_chat', { on: true });
  await prisma.customerConsent.updateMany({ data: { stoppedAt: new Date() } });
  await dismissCast(prisma);
  expect([await prisma.customerConsent.count(), await prisma.customerChatSwitch.count()]).toEqual([0, 0]);
});

test('sales on credit are imported with a total alone', async () => {
  await importBytes(books(), 'Date,Customer,Description,Amount\n2026-03-14,Ana,Flour,119.00', {
    into: ['credit_sale'],
  });
  expect(await rows('credit_sale')).toMatchObject([{ gross_amount: '119.00', outstanding_amount: '119.00' }]);
});
