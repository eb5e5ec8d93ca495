// The category and tax of a bank line.
import type { BankingPart } from '../part.js';

export const RULES: BankingPart = {};
