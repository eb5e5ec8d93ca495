// What the operator can do about a Postgres server that cannot be opened.
import { sqlState } from './errors.js';
import { TransactionPooler } from './server.js';

const BY_STATE: Record<string, string> = {
  '28P01': 'Mend the user or the password in DATABASE_URL.',
  '28000': 'Mend the user in DATABASE_URL, or let it in through pg_hba.conf.',
  '3D000': 'Create that database, or mend its name in DATABASE_URL.',
  '42501': 'Make the user in DATABASE_URL the owner of the database.',
  '53100': "The server's disk is full. Give it more room.",
  '53300': 'Lower DATABASE_POOL_SIZE, or let the server take more connections.',
};

/** These failures have no code of their own, or share one with others. */
const BY_MESSAGE: [RegExp, string][] = [
  [
    /self.signed certificate|unable to (verify|get) .*certificate|certificate's altnames|certificate has expired/i,
    "The server's certificate is not trusted. In DATABASE_URL, name your host's CA file with sslrootcert=FILE, or encrypt without that check with sslmode=require.",
  ],
  [
    /no encryption|SSL off|SSL (connection is )?required|connection is insecure/i,
    'The server may take only encrypted connections. Add sslmode=require to DATABASE_URL.',
  ],
  [/does not support SSL/, 'The server has no TLS. Turn it on there, or take sslmode out of DATABASE_URL.'],
  [
    /unsupported startup parameter/,
    "The pooler refuses a parameter of DATABASE_URL. Take it out, or use the database's direct URL.",
  ],
];

const USE_SESSIONS =
  "Use the database's direct URL, or a pooler in session mode: at Neon the host without -pooler, at Supabase port 5432 in place of 6543, in PgBouncer pool_mode = session.";

export function adviceOn(error: unknown): string | undefined {
  if (error instanceof TransactionPooler) return USE_SESSIONS;
  return BY_MESSAGE.find(([pattern]) => pattern.test(String(error)))?.[1] ?? BY_STATE[sqlState(error) ?? ''];
}
