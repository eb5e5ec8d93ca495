// Errors as RFC 9457 has them. A code is a promise: programs branch on it.
import { z } from 'zod';
import type { Refused } from '../../core/actions/action.js';
import { isOutage } from '../../core/db/errors.js';
import { Refusal, type RefusalCode } from '../../core/refusal.js';
import { KeyReused } from '../api/once.js';

export const ERRORS_PATH = '/v1/meta/errors';

interface Kind {
  status: number;
  title: string;
  suggestion: string;
  /** Whether the very same request may succeed later. */
  retryable: boolean;
}

function kind(status: number, title: string, suggestion: string, retryable = false): Kind {
  return { status, title, suggestion, retryable };
}

const REFUSALS: Record<RefusalCode, Kind> = {
  invalid: kind(422, 'A value is not valid', 'Correct the value that `field` names, as `detail` says.'),
  forbidden: kind(403, 'Not allowed for this key', 'GET /v1/me shows what the key may do. An admin can make another.'),
  not_found: kind(404, 'Not found', 'Check the name or id. What the key may not read is not found either.'),
  ambiguous: kind(409, 'More than one reading', 'Send it again with one of the answers that `detail` lists.'),
  conflict: kind(409, 'At odds with the books', 'Read the present state, and change the request to fit it.'),
  stale: kind(412, 'Changed since it was read', 'Read the record again, and send its new ETag in If-Match.'),
  limit: kind(422, 'Too much at once', 'Ask for less: add a filter, or split the request.'),
  unavailable: kind(502, 'An outside system failed', 'Try again later.', true),
};

export const PROBLEMS = {
  malformed: kind(400, 'The request cannot be read', 'Send well-formed JSON in UTF-8, with no NUL characters.'),
  unauthorized: kind(401, 'No valid key', 'Send "Authorization: Bearer KEY". Make one with `kontor keys create`.'),
  ...REFUSALS,
  no_route: kind(404, 'No such route', '/openapi.json lists the routes.'),
  method_not_allowed: kind(405, 'Method not allowed', 'Use one of the methods in the Allow header.'),
  too_large: kind(413, 'The body is too large', 'Keep JSON under 1 MB, and a file under 20 MB.'),
  unsupported_media_type: kind(415, 'Unsupported media type', 'Send JSON in UTF-8, or a file as its plain bytes.'),
  idempotency_mismatch: kind(422, 'Idempotency-Key already used', 'Use a new Idempotency-Key for a new request.'),
  rate_limited: kind(429, 'Too many requests', 'Wait for as many seconds as Retry-After says.', true),
  internal: kind(500, 'A fault in Kontor', "Nothing is wrong with the request. Look for request_id in Kontor's log."),
  database_down: kind(503, 'The database cannot be reached', 'Send it again, with the same Idempotency-Key.', true),
} satisfies Record<string, Kind>;

export type ProblemCode = keyof typeof PROBLEMS;
const code = z.enum(Object.keys(PROBLEMS) as ProblemCode[]);

export const problemKindOutput = z.object({
  type: z.string(),
  code,
  status: z.int(),
  title: z.string(),
  suggestion: z.string(),
  retryable: z.boolean().describe('Whether the very same request may succeed later'),
});

export const problemOutput = problemKindOutput.extend({
  detail: z.string(),
  field: z.string().optional().describe('The parameter, header or column at fault'),
  request_id: z.string().optional(),
});

/** What the HTTP adapter itself refuses. All else is a `Refusal`. */
export class Problem extends Error {
  constructor(
    readonly code: ProblemCode,
    message: string,
    public field?: string,
  ) {
    super(message);
  }
}

export function describeKind(code: ProblemCode): z.infer<typeof problemKindOutput> {
  return { type: `${ERRORS_PATH}#${code}`, code, ...PROBLEMS[code] };
}

export function describeProblem({ code, message, field }: Problem | Refused): z.infer<typeof problemOutput> {
  return { ...describeKind(code), detail: message, field };
}

export function problemFrom(error: unknown): Problem {
  if (error instanceof Problem) return error;
  if (error instanceof KeyReused) return new Problem('idempotency_mismatch', error.message, 'Idempotency-Key');
  if (error instanceof Refusal) return new Problem(error.code, error.message, error.field);
  if (isOutage(error)) return new Problem('database_down', 'The request may or may not have taken effect.');
  // Express and its body parsers mark what is the sender's fault.
  const { status = 500 } = (error ?? {}) as { status?: number };
  if (status === 413) return new Problem('too_large', 'The body is larger than Kontor takes.');
  if (status === 415) return new Problem('unsupported_media_type', "The body's charset or encoding is not supported.");
  if (status < 500) return new Problem('malformed', 'The address or the body is not well-formed.');
  return new Problem('internal', 'The request failed.');
}
