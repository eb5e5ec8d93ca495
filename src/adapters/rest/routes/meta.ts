// About the caller, and about what they asked for earlier.
import { z } from 'zod';
import { type ApprovalStatus, showApproval } from '../../../core/actions/approvals.js';
import { ROLES } from '../../../core/auth/actor.js';
import { readJob } from '../jobs.js';
import { describeProgress, type Progress, progressOutput } from '../outputs.js';
import { type Answer, defineRoute, uuidInPath } from '../route.js';

const POLL_SECONDS = { waiting: '10', running: '1' };

function presentProgress(json: Progress): Answer {
  const { state } = json;
  return { json, headers: state === 'waiting' || state === 'running' ? { 'Retry-After': POLL_SECONDS[state] } : {} };
}

export const META_ROUTES = [
  defineRoute({
    id: 'show_approval',
    method: 'get',
    path: '/v1/approvals/{id}',
    tag: 'Progress',
    summary: 'See whether an admin has approved a request that was answered with 202, and its result',
    params: uuidInPath,
    action: showApproval,
    output: progressOutput,
    present: ({ data }) => presentProgress(describeProgress('approvals', data as ApprovalStatus)),
  }),
  defineRoute({
    id: 'show_job',
    method: 'get',
    path: '/v1/jobs/{id}',
    tag: 'Progress',
    summary: 'See whether long work that was answered with 202 is done, and its result',
    params: uuidInPath,
    output: progressOutput,
    answer: async ({ db, actor, params }) => presentProgress(await readJob(db, actor.userId, params.id)),
  }),
  defineRoute({
    id: 'show_key',
    method: 'get',
    path: '/v1/me',
    tag: 'About',
    summary: "See this key's role and limits, and the business's currency and time zone",
    output: z.object({
      id: z.int().describe('The owner_id of the records that it adds'),
      name: z.string(),
      role: z.enum(ROLES),
      tables: z.array(z.string()).nullable().describe('Null for all that the role reaches'),
      read_only: z.boolean(),
      may_approve: z.boolean(),
      currency: z.string(),
      timezone: z.string(),
    }),
    answer({ actor: { userId: id, name, role, timezone, limits }, app: { business } }) {
      const terms = { tables: limits?.tables, read_only: limits?.readOnly, may_approve: limits?.mayApprove };
      return { json: { id, name, role, ...terms, currency: business.currency, timezone } };
    },
  }),
];
