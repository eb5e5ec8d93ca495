// Calls the action runner as an adapter does, for tests that need no chat.
import { afterAll, beforeAll, expect } from 'vitest';
import { type Books, openBooks } from '../../../src/app/books.js';
import { KONTOR } from '../../../src/app/kontor.js';
import { readSettings } from '../../../src/app/settings.js';
import type { Request, Result } from '../../../src/core/actions/action.js';
import { runAction } from '../../../src/core/actions/runner.js';
import { decide } from '../../../src/core/actions/taps.js';
import type { Actor } from '../../../src/core/auth/actor.js';
import { findActor } from '../../../src/core/auth/users.js';
import type { TestDatabase } from '../../support/database.js';
import { createKontorDatabase } from '../../support/installed.js';

export class TestRunner {
  database!: TestDatabase;
  books!: Books;
  notices: { to: Actor; reply: { text: string; choices?: { id: string }[] } }[] = [];
  env = {};
  #people = 0;

  get db() {
    return this.books.prisma;
  }

  openBooks() {
    const env = {
      CURRENCY: 'USD',
      LOCALE: 'en-US',
      TIMEZONE: 'UTC',
      TAX_RATE: '0.19',
      ...this.env,
      ...this.database.env,
    };
    return openBooks(readSettings(env), KONTOR);
  }

  async app() {
    return { ...(await this.books.appContext()), notify: async (_tx, notice) => void this.notices.push(notice) };
  }

  async person(role = 'admin', name = `Person ${this.#people + 1}`) {
    const { data } = await this.books.operate('admit_user', { phone: `+${12025551000 + ++this.#people}`, name, role });
    return findActor(this.db, (await this.app()).business, data.id);
  }

  async run(actor: Actor, action: string, input: unknown, more: Partial<Request> = {}) {
    const app = await this.app();
    return this.db.$transaction((tx) => runAction(tx, app, actor, { action, input, at: Date.now(), ...more }));
  }

  /** As a command, which needs no tap. It must go through. */
  async do(actor: Actor, action: string, input: unknown, more: Partial<Request> = {}) {
    const result = await this.run(actor, action, input, { explicit: true, ...more });
    expect(result.status, JSON.stringify(result)).toBe('done');
    return result;
  }

  async refusal(actor: Actor, action: string, input: unknown, more: Partial<Request> = {}) {
    const result = await this.run(actor, action, input, { explicit: true, ...more });
    expect(result.status, JSON.stringify(result)).toBe('refused');
    return result.message;
  }

  async add(actor: Actor, table: string, input: object) {
    return (await this.do(actor, `add_${table}`, input)).data;
  }

  async tap(actor: Actor, { reply }: Result, choice = 0) {
    const app = await this.app();
    return this.db.$transaction((tx) => decide(tx, app, actor, reply.choices[choice].id));
  }

  /** Straight from Postgres, as an accountant's SQL tool reads it. */
  async row(table: string, id: number) {
    const rows = await this.db.$queryRawUnsafe(`SELECT to_jsonb(t) AS row FROM books.${table} t WHERE id = ${id}`);
    return rows[0]?.row;
  }
}

export function useRunner(env = {}) {
  const runner = Object.assign(new TestRunner(), { env });
  beforeAll(async () => {
    runner.database = await createKontorDatabase();
    runner.books = await runner.openBooks();
  });
  afterAll(async () => {
    await runner.books?.close();
    await runner.database?.drop();
  });
  return runner;
}

/** The input of `change_records` for one record. */
export function change(table: string, id: number | string, values: object) {
  return { table, ids: [String(id)], set: Object.entries(values).map(([column, value]) => ({ column, value })) };
}

/** Marks a request as a model's, after the person sent these amounts. */
export function byModel(...amounts: string[]) {
  return { explicit: false, caution: { tainted: false, amounts } };
}
