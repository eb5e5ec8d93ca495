// Runs a tool call as an action.

import { randomUUID } from 'node:crypto';
import { type CallToolResult, ErrorCode, McpError } from '@modelcontextprotocol/sdk/types.js';
import type { Books } from '../../app/books.js';
import type { AppServices } from '../../app/services.js';
import type { ActionCall, Result } from '../../core/actions/action.js';
import { type ApprovalStatus, showApproval } from '../../core/actions/approvals.js';
import { findAction } from '../../core/actions/lookup.js';
import { refused } from '../../core/actions/results.js';
import { runAction } from '../../core/actions/runner.js';
import { say } from '../../core/i18n/translate.js';
import { isStorable, isTooDeep, TOO_DEEP } from '../../core/json.js';
import { blaming, parseExactly, parseInput, Refusal } from '../../core/refusal.js';
import { readableTable, readableTables, writableTable } from '../../core/tables/access.js';
import { TEXTS as CORE_TEXTS } from '../../core/texts.js';
import type { Caller } from '../api/auth.js';
import { idempotencyKey, once } from '../api/once.js';
import { chartsOf, reportOf, reportOfApproval, toToolResult } from './results.js';
import { actionsForModels, addRecord, describe, describeTable, listTables } from './tools.js';

export async function callTool(
  { books, assistant }: Pick<AppServices, 'books' | 'assistant'>,
  caller: Caller,
  name: string,
  { idempotency_key: key, ...input }: Record<string, unknown>,
): Promise<CallToolResult> {
  const { actor, app } = caller;
  try {
    refuseUnstorable(input);
    if (name === listTables.name) {
      const data = readableTables(app.catalog, actor).map(({ key: table, description }) => ({ table, description }));
      return toToolResult({ status: 'done', data });
    }
    if (name === describeTable.name) {
      const table = readableTable(app.catalog, actor, parseInput(describeTable.input, input).table);
      return toToolResult({ status: 'done', data: describe(caller, table) });
    }
    const isOffered = [addRecord, showApproval, ...actionsForModels(assistant, actor)].some(
      (each) => each.name === name,
    );
    if (!isOffered && app.actions.some((action) => action.name === name))
      throw new Refusal('forbidden', say(actor.locale, CORE_TEXTS.refusals.notForRole));
    if (!isOffered) throw new McpError(ErrorCode.InvalidParams, `There is no tool "${name}".`);

    const actionCall = name === addRecord.name ? adding(caller, input) : { action: name, input };
    const result = await perform(books, caller, actionCall, key);
    if (name === showApproval.name && result.status === 'done')
      return toToolResult(reportOfApproval(result.data as ApprovalStatus));
    return toToolResult(reportOf(result), await chartsOf(books.prisma, result));
  } catch (error) {
    if (!(error instanceof Refusal)) throw error;
    return toToolResult(reportOf(refused(error)));
  }
}

/** Only a table's own action may be reached this way, and not any whose name begins alike. */
function adding({ app, actor }: Caller, input: unknown): ActionCall {
  const { table, values } = parseExactly(addRecord.input, input);
  return { action: `add_${writableTable(app.catalog, actor, table).key}`, input: values };
}

async function perform(
  books: Books,
  { actor, app }: Caller,
  actionCall: ActionCall,
  givenKey: unknown,
): Promise<Result> {
  const { userId } = actor;
  const request = { ...actionCall, at: Date.now(), forModel: true, messageId: `mcp:${userId}:${randomUUID()}` };
  // A read is never answered from memory.
  const isRead = findAction(app, actor, actionCall.action)?.risk === 'read';
  const key = isRead
    ? null
    : await blaming('idempotency_key', () => parseInput(idempotencyKey.nullish(), givenKey || null));
  return books.pass(actor, async (tx, current) => {
    const begin = async () => ({ result: await runAction(tx, current, actor, request) });
    return (await once(tx, { userId, key, request }, begin)).result;
  });
}

function refuseUnstorable(input: unknown): void {
  if (isTooDeep(input)) throw new Refusal('invalid', TOO_DEEP);
  JSON.stringify(input, (key, value) => {
    if (isStorable(key) && isStorable(value)) return value;
    throw new Refusal('invalid', 'A text holds a NUL character, or half of a surrogate pair.');
  });
}
