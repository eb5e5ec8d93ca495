export const ROLES = ['admin', 'member', 'viewer'] as const;
export type Role = (typeof ROLES)[number];

/** Whoever an action runs for. */
export interface Actor {
  kind: 'user' | 'operator';
  /** Null for the operator at the command line, who owns no rows. */
  userId: number | null;
  name: string;
  role: Role;
  locale: string;
  timezone: string;
}
