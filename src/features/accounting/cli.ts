import type { FeatureCommands } from '../../adapters/cli/program.js';
import { accounting } from './settings/cli.js';

export default { 'People and books:': [accounting] } satisfies FeatureCommands;
