// How a program learns what became of a request that waited for an admin.
import { z } from 'zod';
import { ROLES } from '../auth/actor.js';
import type { Tx } from '../db/database.js';
import { Refusal } from '../refusal.js';
import { type Done, defineAction, type Refused, type Request, type Result } from './action.js';

export interface ApprovalStatus {
  id: string;
  action: string;
  state: 'waiting' | 'running' | 'done' | 'refused' | 'declined' | 'expired';
  expiresAt: string;
  /** Present once it is done or refused. */
  result?: Done | Refused;
}

/** A result that a key will ask for under the id of its approval. */
export interface Tracked {
  approvalId?: string;
}

/** Stores the result, and marks it so that the outcome of its `complete` step is stored in the same place. */
export async function keepResult(tx: Tx, approvalId: string, result: Result & Tracked): Promise<void> {
  if (result.status === 'done' && result.pending) result.approvalId = approvalId;
  await tx.$executeRaw`UPDATE approvals SET result = ${JSON.stringify(result)}::json WHERE id = ${approvalId}::uuid`;
}

export const showApproval = defineAction({
  name: 'show_approval',
  description: "Tells what became of a request that was left waiting for an admin's approval.",
  input: z.object({ id: z.guid().describe('Its approval_id') }),
  roles: ROLES,
  risk: 'read',
  keyNeeds: 'any_table',
  run: async ({ tx, actor }, { id }) => ({ data: { ...(await statusOf(tx, actor.userId, id)), id } }),
});

async function statusOf(tx: Tx, askerId: number | null, id: string): Promise<ApprovalStatus> {
  const row = await tx.approval.findUnique({ where: { id } });
  if (!row || row.askerId !== askerId) throw new Refusal('not_found', 'You asked for no approval with that id.', 'id');
  const known = { id, action: (row.request as unknown as Request).action, expiresAt: row.expiresAt.toISOString() };
  if (row.state === 'open') return { ...known, state: row.expiresAt < new Date() ? 'expired' : 'waiting' };
  const result = row.result as Result | null;
  if (!result) return { ...known, state: row.state === 'approved' ? 'done' : 'declined' };
  // The rows had changed by the time of the tap, so the admins were asked again.
  if (result.status === 'waiting') return statusOf(tx, askerId, result.approvalId ?? '');
  if (result.status === 'done' && result.pending) return { ...known, state: 'running' };
  return { ...known, state: result.status, result };
}
