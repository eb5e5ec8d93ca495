export const ROLES = ['admin', 'member', 'viewer'] as const;
export type Role = (typeof ROLES)[number];

/** The limits of an API key, within its role. */
export interface KeyLimits {
  /** Null for all tables that the role may use. */
  tables: string[] | null;
  readOnly: boolean;
  /** The key's request counts as approved wherever a person would confirm their own with a tap. */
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
  /** An API key that is talking through its chat can pick from a list. */
  isInChat?: boolean;
}
