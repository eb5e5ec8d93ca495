import type { Received } from '../../src/dev/simulator/graph.js';
import type { Installation, Person } from '../../test/support/installation.js';

export class Trial {
  passed = 0;
  failed = 0;

  constructor(readonly kontor: Installation) {
    kontor.patienceMs = 3_600_000;
  }

  say(person: Person, text: string, quote?: Received): Promise<Received> {
    return this.exchange(person, text, () => person.say(text, { quote: quote?.id }));
  }

  tap(person: Person, message: Received, title: string): Promise<Received> {
    return this.exchange(person, `[${title}]`, () => person.tap(message, title));
  }

  /** Resolves to the last reply, with the text of all of them. */
  async exchange(person: Person, shown: string, send: () => Promise<unknown>): Promise<Received> {
    const [seen, callsBefore] = [person.received.length, await this.calls()];
    await send();
    await this.kontor.idle();
    const replies = person.received.slice(seen);
    const text = replies
      .map((reply) => reply.text + reply.choices.map(({ title }) => ` [${title}]`).join(''))
      .join('\n');
    console.log(`\n> ${shown}   (${(await this.calls()) - callsBefore} paid calls)\n${text}`);
    return { id: '', body: {}, choices: [], ...replies.at(-1), text };
  }

  check(what: string, holds: unknown): void {
    this[holds ? 'passed' : 'failed']++;
    console.log(`${holds ? 'RIGHT' : 'WRONG'}: ${what}`);
  }

  private async calls(): Promise<number> {
    return (await this.kontor.db.spending.aggregate({ _sum: { calls: true } }))._sum.calls ?? 0;
  }
}
