// Change ids start again in new books and after a restore, while old cards stay on the phone. So an Undo button
// carries the random token of its latest change, and works only where that change has the same token.
import type { Reply } from '../actions/action.js';
import type { Tx } from '../db/database.js';
import { queryPrepared } from '../db/prepared.js';
import { sql } from '../db/sql.js';
import type { Choice } from '../messaging/types.js';

/** The first release's buttons have no token, and neither have its changes. */
const UNDO_BUTTON = /^undo:(\d{1,9}(?:,\d{1,9})*)(?::(\w+))?$/;

export interface UndoButton {
  changeIds: number[];
  token: string | null;
}

export function readUndoButton(id: string): UndoButton | undefined {
  const [, ids, token = null] = UNDO_BUTTON.exec(id) ?? [];
  return ids ? { changeIds: ids.split(',').map(Number), token } : undefined;
}

/** Adds the token to each Undo button of replies that are about to be queued. */
export function bindUndoButtons(db: Tx, replies: Reply[]): Promise<Reply[]> {
  const bind = async (choice: Choice): Promise<Choice> => {
    const button = readUndoButton(choice.id);
    return button ? { ...choice, id: await undoButtonId(db, button.changeIds) } : choice;
  };
  return Promise.all(
    replies.map(async (reply) => ({
      ...reply,
      choices: reply.choices && (await Promise.all(reply.choices.map(bind))),
    })),
  );
}

export async function undoButtonId(db: Tx, changeIds: number[]): Promise<string> {
  const token = await tokenOf(db, changeIds);
  return `undo:${changeIds.join()}${token ? `:${token}` : ''}`;
}

export async function isForTheseBooks(tx: Tx, button: UndoButton): Promise<boolean> {
  return (await tokenOf(tx, button.changeIds)) === button.token;
}

/** Undefined when there is no such change. */
async function tokenOf(tx: Tx, changeIds: number[]): Promise<string | null | undefined> {
  const [change] = await queryPrepared<{ token: string | null }[]>(
    tx,
    sql`SELECT token::text FROM changes WHERE id = ${Math.max(...changeIds)}`,
  );
  return change?.token;
}
