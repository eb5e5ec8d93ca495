import { afterAll, beforeAll, expect, it } from 'vitest';
import { ensureBusiness, noteStart } from '../../src/people/business.js';
import { createTestDatabase, type TestDatabase } from '../support/database.js';

let database: TestDatabase;
beforeAll(async () => {
  database = await createTestDatabase();
});
afterAll(() => database.drop());

it('follows the settings until the first start, and never after', async () => {
  const { prisma } = await database.open();
  const open = (currency) => ensureBusiness(prisma, { currency, taxRate: '0', timezone: 'UTC', locale: 'en-US' });
  await open('USD');
  expect((await open('EUR')).currency).toBe('EUR');
  await noteStart(prisma);
  expect((await open('BRL')).currency).toBe('EUR');
});
