const SETTINGS = ['search_path', 'timezone'];
const SESSION_SET = /^\s*(?:set\s+(?!local\b|transaction\b|constraints\b)|reset\s)[^;]+;?\s*$/i;
const SET_TIMEOUT = /^\s*set\s+(local\s+)?statement_timeout\s*(?:=|to)\s*'?(\d+)(s?)/i;
const LISTEN = /^\s*(un)?listen\s+(?:"([^"]+)"|([\w$*]+))\s*;?\s*$/i;

/** What a real server would keep for one connection. PGlite has one session, so it is put back at each turn. */
export interface Session {
  /** Statements that give the engine this connection's settings. */
  setup: string[];
  channels: Set<string>;
  /** Zero for no limit, here and below. */
  statementTimeoutMs: number;
  /** From `SET LOCAL statement_timeout`, until the transaction ends. */
  localTimeoutMs?: number;
  idleTransactionTimeoutMs: number;
}

export function createSession(parameters: Map<string, string>): Session {
  const given = [...parameters].filter(([name]) => SETTINGS.includes(name));
  return {
    setup: [
      'RESET ROLE; RESET ALL',
      ...given.map(([name, value]) => `SELECT set_config('${name}', '${value.replaceAll("'", "''")}', false)`),
    ],
    channels: new Set(),
    statementTimeoutMs: Number(parameters.get('statement_timeout')) || 0,
    idleTransactionTimeoutMs: Number(parameters.get('idle_in_transaction_session_timeout')) || 0,
  };
}

export function statementTimeoutOf(session: Session): number {
  return session.localTimeoutMs ?? session.statementTimeoutMs;
}

/** Notes the lasting effect of a SET, RESET, LISTEN or UNLISTEN that succeeded as a query of its own. */
export function remember(session: Session, sql: string): void {
  const [, local, amount, seconds] = SET_TIMEOUT.exec(sql) ?? [];
  if (amount) session[local ? 'localTimeoutMs' : 'statementTimeoutMs'] = Number(amount) * (seconds ? 1000 : 1);
  else if (SESSION_SET.test(sql)) session.setup.push(sql);
  const [, stop, quoted, plain] = LISTEN.exec(sql) ?? [];
  const channel = quoted ?? plain?.toLowerCase();
  if (channel === undefined) return;
  if (!stop) session.channels.add(channel);
  else if (plain === '*') session.channels.clear();
  else session.channels.delete(channel);
}
