import type { FeatureCommands } from '../../adapters/cli/program.js';
import { close, reopen } from './closing/cli.js';
import { journal } from './journal/cli.js';
import { accounting } from './settings/cli.js';

export default { 'People and books:': [journal, accounting, close, reopen] } satisfies FeatureCommands;
