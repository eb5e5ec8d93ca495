// Bank, card, cash and wallet accounts.
import type { BankingPart } from '../part.js';
import { moneyAccount } from './table.js';

export const ACCOUNTS: BankingPart = { tables: [moneyAccount] };
