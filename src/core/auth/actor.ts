export const ROLES = ['admin', 'member', 'viewer'] as const;
export type Role = (typeof ROLES)[number];

/** What a key was given, within its role. */
export interface KeyLimits {
  /** Null for all that the role reaches. */
  tables: string[] | null;
  readOnly: boolean;
  /** Its request counts as the tap that a person would give to their own. */
  mayApprove: boolean;
}

/** Whoever an action runs for. */
export interface Actor {
  kind: 'user' | 'key' | 'operator';
  /** Null for the operator at the command line, who owns no rows. */
  userId: number | null;
  name: string;
  role: Role;
  locale: string;
  timezone: string;
  /** Present for a key. */
  limits?: KeyLimits;
  /** A key that is talking through its chat can pick from a list. */
  isInChat?: boolean;
}
