import { getSystemErrorMap } from 'node:util';
import { type DestinationStream, type Logger, pino } from 'pino';
import { databaseMessage, isDiskFull, isOutage, sqlState } from '../core/db/errors.js';
import { GraphError, MediaError } from '../core/messaging/graph.js';
import { BudgetSpent } from '../core/messaging/turn/step-log.js';
import { ModelError } from '../core/model/types.js';

/** Only these errors have messages free of secrets and people's words. Postgres, for one, quotes refused values. */
const SAFE_ERRORS = [ModelError, GraphError, MediaError, BudgetSpent];

export function createLog(
  level: string,
  destination: DestinationStream = pino.destination({ fd: 2, sync: true }),
): Logger {
  const formatters = { level: (label: string) => ({ level: label }) };
  return pino(
    {
      level,
      base: undefined,
      timestamp: pino.stdTimeFunctions.isoTime,
      formatters,
      serializers: { err: describeError },
    },
    destination,
  );
}

function describeError(error: unknown): object {
  if (!(error instanceof Error)) return { type: typeof error };
  const type = error.constructor.name;
  if (SAFE_ERRORS.some((safe) => error instanceof safe)) return { type, message: error.message };
  const frames = error.stack
    ?.replace(error.message, '')
    .split('\n')
    .filter((line) => /^\s+at /.test(line));
  return {
    type,
    code: sqlState(error) ?? (error as { code?: unknown }).code,
    message: causeOf(error),
    stack: frames?.map((line) => line.trim()),
  };
}

/** For trouble with the machine or the database server, in words that quote no data. */
function causeOf(error: NodeJS.ErrnoException): string | undefined {
  if (isDiskFull(error)) return 'The disk is full.';
  return (isOutage(error) && databaseMessage(error)) || getSystemErrorMap().get(Number(error.errno))?.[1];
}
