export type { Balance, Statement, StatementLine } from '../../banking/index.js';
