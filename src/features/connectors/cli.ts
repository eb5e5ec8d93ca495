import type { FeatureCommands } from '../../adapters/cli/program.js';
import { connectors } from './cli/connectors.js';
import { sync } from './cli/sync.js';
import { watches } from './cli/watches.js';

export default { 'Other programs:': [connectors, sync, watches] } satisfies FeatureCommands;
