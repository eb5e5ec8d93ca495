// The simulator's chat in a terminal.
import { createInterface, type Interface } from 'node:readline';
import type { Readable, Writable } from 'node:stream';
import { setTimeout as sleep } from 'node:timers/promises';
import type { Bubble, ChatEvent } from './chats.js';
import { createClient, type SimulatorClient } from './client.js';
import type { Person, Scene } from './page.js';
import { saveCopy } from './save.js';

const REPLY_TIMEOUT_MS = 5 * 60 * 1000;
/** The roles that may get no answer. A stranger gets one only to an invitation. */
const SILENCES: Record<string, { timeoutMs: number; note: string }> = {
  stranger: { timeoutMs: 1500, note: '(Kontor does not answer strangers.)' },
  customer: { timeoutMs: 15_000, note: '(No answer. Has the admin sent /customerchat on?)' },
};
/** A long reply comes in several messages, and nothing marks the last. */
const QUIET_MS = 300;
/** What a customer's message brings the staff is sent only with the next sweep. */
const CUSTOMER_QUIET_MS = 2000;
/** A file comes after the words that announce it, once it has been uploaded. */
const FILE_TIMEOUT_MS = 10_000;
const POLL_MS = 20;
/** All but line breaks and tabs: text from the books must not steer the terminal. */
const CONTROL = /[^\P{Cc}\n\t]/gu;

const HELP = `Type a message, or the number of a button to tap it.
  :as NAME       write as someone else, by name or role; any customer with a phone too
  :audio FILE    send a voice message
  :file FILE     send a photo or a document; words after it are its caption
  :save [FOLDER] save the files that Kontor has sent
  :reply TEXT    reply to Kontor's last message
  :say TEXT      send text that would be taken for a button's number
  :samples       add sample books; ":samples remove" takes them out
  :quit`;

interface TerminalOptions {
  /** The simulator's link, with its token. */
  link: string;
  input: Readable & { isTTY?: boolean };
  output: Writable;
  /** A name or a role. The default is the admin. */
  as?: string;
}

/** Ends with the input. From a pipe, each line waits for its reply, only replies are printed, and a failure throws. */
export async function chatInTerminal({ link, input, output, as }: TerminalOptions): Promise<void> {
  const client = createClient(link);
  const scene = await client.scene();
  const chat = new TerminalChat(client, scene, findPerson(scene, as), output);
  await chat.run(input);
}

class TerminalChat {
  /** Kontor's latest message in each chat. */
  readonly #latest = new Map<string, Bubble>();
  /** Kontor's messages whose files have not been saved. */
  readonly #unsaved = new Set<Bubble>();
  /** Present when a person is typing, as opposed to a pipe. */
  #keyboard?: Interface;
  #heardAt = 0;
  #isLost = false;

  constructor(
    private readonly client: SimulatorClient,
    private scene: Scene,
    private person: Person,
    private readonly output: Writable,
  ) {}

  async run(input: TerminalOptions['input']): Promise<void> {
    const stop = await this.client.listen(
      (event) => this.#onEvent(event),
      () => {
        this.#isLost = true;
        this.#keyboard?.close();
      },
    );
    const lines = createInterface({ input, output: input.isTTY ? this.output : undefined });
    if (input.isTTY) {
      this.#keyboard = lines.once('close', () => {
        this.#keyboard = undefined;
      });
      this.#print(`${HELP}\n\nTry: ${this.scene.suggestions.join('  ·  ')}`);
    }
    try {
      for await (const line of lines) {
        if (line.trim() === ':quit') break;
        if (input.isTTY) await this.#obey(line.trim()).catch((error: Error) => this.#print(error.message));
        else if (await this.#obey(line.trim())) await this.#awaitReply();
        this.#prompt();
      }
      this.#checkConnection();
    } finally {
      lines.close();
      stop();
    }
  }

  /** Resolves to whether a message went out. */
  async #obey(line: string): Promise<boolean> {
    const [, command, argument = ''] = /^:([a-z]{2,})(?:\s+(.*))?$/.exec(line) ?? [];
    const { chat } = this.person;
    const latest = this.#latest.get(chat);
    const choice = /^\d+$/.test(line) ? latest?.choices[Number(line) - 1] : undefined;
    this.#heardAt = 0;

    if (latest && choice) await this.client.send(chat, { choice, listLabel: latest.listLabel, quotedId: latest.id });
    else if (command === 'audio') await this.client.sendAudio(chat, unquote(argument));
    else if (command === 'file') await this.client.sendFile(chat, ...splitPath(argument));
    else if (command === 'reply') await this.client.send(chat, { text: argument, quotedId: latest?.id });
    else if (command === 'say') await this.client.send(chat, { text: argument });
    else if (line && !command) await this.client.send(chat, { text: line });
    else {
      if (command) await this.#arrange(command, argument);
      return false;
    }
    return true;
  }

  async #arrange(command: string, argument: string): Promise<void> {
    if (command === 'as') {
      this.scene = await this.client.scene();
      this.person = findPerson(this.scene, argument);
      this.#print(`You are ${this.person.name} (${this.person.role}).`);
    } else if (command === 'samples' && ['', 'add', 'remove'].includes(argument)) {
      await this.client.setSamples(argument !== 'remove');
      this.#print(argument === 'remove' ? 'Sample books removed.' : 'Sample books added.');
    } else if (command === 'save') await this.#save(unquote(argument) || '.');
    else if (command === 'help') this.#print(HELP);
    else throw new Error(`That is not a command.\n${HELP}`);
  }

  async #save(folder: string): Promise<void> {
    const deadline = Date.now() + (this.#keyboard ? 0 : FILE_TIMEOUT_MS);
    while (this.#unsaved.size === 0 && Date.now() < deadline) await sleep(POLL_MS);
    if (this.#unsaved.size === 0) throw new Error('Kontor has sent no new file.');
    for (const bubble of this.#unsaved) {
      this.#print(`Saved ${await saveCopy(folder, bubble.file?.name ?? '', await this.client.download(bubble.id))}`);
      this.#unsaved.delete(bubble);
    }
  }

  async #awaitReply(): Promise<void> {
    const silence = SILENCES[this.person.role];
    const deadline = Date.now() + (silence?.timeoutMs ?? REPLY_TIMEOUT_MS);
    const quietMs = this.person.role === 'customer' ? CUSTOMER_QUIET_MS : QUIET_MS;
    while (Date.now() < (this.#heardAt ? this.#heardAt + quietMs : deadline)) {
      this.#checkConnection();
      await sleep(POLL_MS);
    }
    if (this.#heardAt) return;
    if (!silence) throw new Error('Kontor did not answer. Its log may say why.');
    this.#print(silence.note);
  }

  #onEvent(event: ChatEvent): void {
    if (event.type !== 'bubble' || event.bubble.from !== 'kontor') return;
    const { bubble } = event;
    const isMine = bubble.chat === this.person.chat;
    // A file follows its message, whose buttons must stay within reach.
    if (bubble.file) this.#unsaved.add(bubble);
    else if (!bubble.isAudio) this.#latest.set(bubble.chat, bubble);
    // What a customer writes may go to the staff alone.
    if (isMine || this.person.role === 'customer') this.#heardAt = Date.now();
    const recipient = this.scene.people.find(({ chat }) => chat === bubble.chat)?.name ?? `+${bubble.chat}`;
    const choices = bubble.choices.map(
      ({ title, description }, index) => `  [${index + 1}] ${title}${description ? `: ${description}` : ''}`,
    );
    const file = bubble.file && `[${bubble.file.name}, ${Math.ceil(bubble.file.size / 1000)} kB; :save keeps it]`;
    const voice = bubble.isAudio && '[a voice note, which the chat page plays]';
    this.#print([!isMine && `(to ${recipient})`, file, voice, bubble.text, ...choices].filter(Boolean).join('\n'));
  }

  #checkConnection(): void {
    if (this.#isLost) throw new Error('Kontor has stopped.');
  }

  #print(text: string): void {
    const clearLine = this.#keyboard ? '\r\x1b[K' : '';
    this.output.write(`${clearLine}${text.replace(CONTROL, '')}\n\n`);
    this.#prompt();
  }

  #prompt(): void {
    this.#keyboard?.setPrompt(`${this.person.name}> `);
    this.#keyboard?.prompt(true);
  }
}

function unquote(text: string): string {
  return text.replace(/^(["'])(.*)\1$/, '$2');
}

function splitPath(argument: string): [path: string, caption: string] {
  const [, path, caption = ''] = /^("[^"]+"|'[^']+'|\S+)\s*(.*)$/.exec(argument) ?? [];
  if (!path) throw new Error('Name a file, in quotes if its path has spaces.');
  return [unquote(path), caption];
}

function findPerson({ people }: Scene, wanted = ''): Person {
  const key = wanted.toLowerCase();
  const person =
    people.find(({ role }) => role === key) ?? people.find(({ name }) => name.toLowerCase().startsWith(key));
  if (person) return person;
  if (key === 'customer') throw new Error('No customer has a phone number yet. Add one as the admin.');
  throw new Error(`Nobody is called that. Choose from ${people.map((one) => `${one.name} (${one.role})`).join(', ')}.`);
}
