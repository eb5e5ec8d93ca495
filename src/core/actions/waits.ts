// Whether a write that has just run may stand, or has to be taken back and wait for a tap.
import { hash } from 'node:crypto';
import type { Actor } from '../auth/actor.js';
import { say } from '../i18n/translate.js';
import type { Edit } from '../tables/context.js';
import { TEXTS } from '../texts.js';
import type { Action, ActionContext, Outcome, Request } from './action.js';
import { doubtsAbout } from './doubts.js';

/** A tap on a proposal. It approves exactly what the proposal showed. */
export interface Approval {
  fingerprint: string;
  approver: Actor;
}

export interface Wait {
  needsAdmin: boolean;
  /** Why a tap is needed, where the person would not expect one. */
  doubts: string[];
  fingerprint: string;
}

export function reasonToWait(
  ctx: ActionContext,
  action: Action,
  request: Request,
  outcome: Outcome,
  approval?: Approval,
): Wait | undefined {
  const { actor } = ctx;
  const { limits } = actor;
  const doubts = [
    ...(limits?.mayApprove ? [] : (outcome.doubts ?? [])),
    ...(request.doubt ? [request.doubt] : []),
    ...(request.caution ? doubtsAbout(ctx, request.caution) : []),
  ];
  const isOwnApproval = limits ? limits.mayApprove : request.explicit;
  const needsTap =
    doubts.length > 0 || (!isOwnApproval && (action.risk === 'approval' || outcome.approver !== undefined));
  // A key has no buttons, so an admin taps in its place.
  const needsAdmin = (outcome.approver === 'admin' && actor.role !== 'admin') || (actor.kind === 'key' && needsTap);
  if (!approval && !needsAdmin && !needsTap) return undefined;

  // What was shown, and the rows as they stood. New ids are left out, because each run draws others.
  const shown = [outcome.card?.proposal, outcome.card?.lines];
  const isNew = (table: string, id: string | null): boolean =>
    ctx.edits.some((edit) => edit.table === table && edit.recordId === id && !edit.before);
  const states = ctx.edits.map((edit) => (isNew(edit.table, edit.recordId) ? null : stateBefore(ctx, edit)));
  const fingerprint = hash('sha256', JSON.stringify([shown, states]));
  if (!approval) return { needsAdmin, doubts, fingerprint };
  if (approval.fingerprint === fingerprint && (!needsAdmin || approval.approver.role === 'admin')) return undefined;
  return {
    needsAdmin: needsAdmin || actor.kind === 'key',
    doubts: [say(actor.locale, TEXTS.approvals.outdated)],
    fingerprint,
  };
}

/** Without the empty columns that upgrades added, so that a proposal from before an upgrade still matches. */
function stateBefore({ catalog }: ActionContext, { table, recordId, before }: Edit): unknown {
  if (recordId === null || !before) return before;
  const isAddedLater = (key: string): boolean =>
    Boolean(catalog.get(table)?.columns.some((column) => column.key === key && column.addedLater));
  return Object.fromEntries(Object.entries(before).filter(([key, value]) => value !== null || !isAddedLater(key)));
}
