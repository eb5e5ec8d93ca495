import type { Feature } from '../../app/feature.js';
import type { Action } from '../../core/actions/action.js';

/** What a folder of banking adds to the feature. */
export interface BankingPart
  extends Pick<
    Feature,
    'tables' | 'tableExtensions' | 'actions' | 'schedulable' | 'agentExtensions' | 'commands' | 'routes'
  > {
  /** For the banking agent. `purpose` is a few words for the router, which every message pays for. */
  agent?: { purpose: string; instructions?: string; actions: Action[] };
}
