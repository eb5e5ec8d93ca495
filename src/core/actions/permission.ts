// Who may run an action at all. Which rows it can touch is decided in ../tables/access.ts.
import type { Actor } from '../auth/actor.js';
import type { Action } from './action.js';

export function mayRun(
  { role, limits }: Actor,
  { roles, risk, keyNeeds }: Pick<Action, 'roles' | 'risk' | 'keyNeeds'>,
): boolean {
  if (!roles.includes(role)) return false;
  if (!limits || keyNeeds === 'nothing') return true;
  if (keyNeeds === 'a_person' || (limits.readOnly && risk !== 'read')) return false;
  if (!limits.tables || keyNeeds === 'any_table') return true;
  return keyNeeds !== undefined && limits.tables.includes(keyNeeds.table);
}
