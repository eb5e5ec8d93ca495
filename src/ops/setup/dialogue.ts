// Questions at a terminal, or answers from a pipe, one to a line.
import { createInterface, type Interface } from 'node:readline';
import { Writable } from 'node:stream';
import { UserError } from '../../core/errors.js';
import { type Finding, show } from '../doctor/finding.js';

type Input = NodeJS.ReadableStream & { isTTY?: boolean };

export interface Question {
  label: string;
  /** What an empty answer stands for. */
  current?: string;
  isSecret?: boolean;
  /** An empty answer with no `current` passes unchecked. */
  isOptional?: boolean;
  /** Says what is wrong with an answer that cannot be used at all. */
  flaw?(answer: string): string | undefined;
  /** Asks an outside party, which may be down or wrong, so the answer can be kept in spite of it. */
  check?(answer: string): Promise<Finding>;
}

export class Dialogue {
  readonly #reader: Interface;
  readonly #lines: AsyncIterator<string>;
  readonly #isTerminal: boolean;
  /** Echo is off between questions too, since a secret may be pasted early. */
  #echoes = false;

  constructor(
    input: Input,
    private readonly output: NodeJS.WritableStream & { columns?: number },
    onInterrupt: () => void,
  ) {
    this.#isTerminal = input.isTTY === true;
    const echo = new Writable({
      write: (chunk, _encoding, done) => {
        if (this.#echoes) output.write(chunk);
        done();
      },
    });
    Object.defineProperty(echo, 'columns', { get: () => output.columns });
    this.#reader = createInterface({ input, output: echo, terminal: this.#isTerminal, historySize: 0 });
    this.#lines = this.#reader.on('SIGINT', onInterrupt)[Symbol.asyncIterator]();
  }

  readonly say = (line = ''): void => void this.output.write(`${line}\n`);

  /** Asks until an answer passes. A pipe gets one try, because its later lines answer other questions. */
  async ask(question: Question): Promise<string> {
    const { label, current = '', isSecret, isOptional } = question;
    const hint = current && ` [${isSecret ? 'Enter keeps the one you gave' : current}]`;
    for (let doubted: string | undefined; ; ) {
      const answer = (await this.#read(`${label}${hint}: `, isSecret)) || current;
      if (answer === 'keep' && doubted) return doubted;
      if (!answer && isOptional) return '';
      const flaw = answer ? question.flaw?.(answer) : 'This one is needed.';
      if (flaw) this.say(`✗ ${flaw}`);
      const finding = flaw ? undefined : await question.check?.(answer);
      if (finding) show(this.say, label, finding);
      if (!flaw && finding?.level !== 'failure') return answer;
      if (!this.#isTerminal) throw new UserError(`The answer to "${label}" was not accepted.`);
      doubted = flaw ? undefined : answer;
      if (doubted) this.say('    Try again, or type keep to go on with it as it is.');
    }
  }

  async confirm(label: string): Promise<boolean> {
    const flaw = (answer: string): string | undefined =>
      /^(y|yes|n|no)$/i.test(answer) ? undefined : 'Say yes or no.';
    return /^y/i.test(await this.ask({ label, current: 'yes', flaw }));
  }

  close(): void {
    this.#reader.close();
  }

  async #read(prompt: string, isSecret = false): Promise<string> {
    this.#echoes = this.#isTerminal && !isSecret;
    if (this.#echoes) {
      this.#reader.setPrompt(prompt);
      this.#reader.prompt(true);
    } else this.output.write(prompt);
    const { done, value } = await this.#lines.next();
    const answer: string = done ? '' : value.trim();
    if (!this.#echoes || done) this.say(isSecret && answer ? `(hidden, ${answer.length} characters)` : '');
    this.#echoes = false;
    if (done) throw new UserError('The answers ended before the questions did.');
    return answer;
  }
}
