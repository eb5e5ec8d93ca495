// Outside systems as tools for the agents, and the syncs and watches that run on them.
import type { Feature } from '../../app/feature.js';
import { modelApi } from '../../app/provider.js';
import { CONNECTOR_ACTIONS } from './actions/admin.js';
import { connectedActions, findConnectedAction } from './actions/operations.js';
import { exchangeRates } from './actions/rates.js';
import { SYNC_ACTIONS } from './actions/sync.js';
import { WATCH_ACTIONS } from './actions/watches.js';
import { liaison } from './agent.js';
import type { Connectors, Gateway } from './connector.js';
import { tableDependents } from './dependents.js';
import { createGateway } from './gateway/index.js';
import { connectorJobs, connectorRoutes } from './routes.js';
import { loadConnectors } from './store.js';

declare module '../../core/feature-hooks.js' {
  interface FeatureState {
    connectors: Connectors;
    gateway: Gateway;
  }
}

export default {
  actions: [...CONNECTOR_ACTIONS, ...SYNC_ACTIONS, ...WATCH_ACTIONS],
  agents: () => [liaison],
  publicRoutes: connectorRoutes,
  console: () => import('./console.js'),
  jobs: connectorJobs,
  state({ db, secrets, settings }) {
    const hostsTools = modelApi(settings) === 'responses';
    const gateway = createGateway({ db, secrets }, { publicUrl: settings.PUBLIC_URL, port: settings.PORT, hostsTools });
    return async () => ({ gateway, connectors: await loadConnectors(db, gateway, settings.TOOLS_DIR) });
  },
  findAction: findConnectedAction,
  calculators: (app, actor) => connectedActions(app, actor).filter(({ connector }) => connector === 'calculator'),
  exchangeRates,
  dependents: tableDependents,
  personalData: {
    async erase(tx, userId) {
      // A result quotes its request. One with no user may be anyone's, so it goes too: only a turn that has crashed
      // reads it, and without it still sends nothing.
      await tx.$executeRaw`UPDATE connector_writes SET result = NULL WHERE user_id = ${userId} OR user_id IS NULL`;
      return {};
    },
  },
} satisfies Feature;
