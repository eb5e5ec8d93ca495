// The two actions that import a spreadsheet: one previews the import, and a tap on the preview runs the other.
import { z } from 'zod';
import {
  type Action,
  type ActionContext,
  type AsyncActionContext,
  booksOf,
  type Done,
  defineAction,
  type Outcome,
  type Refused,
  type Result,
} from '../../core/actions/action.js';
import { type Alternative, offer } from '../../core/actions/proposals.js';
import { ROLES } from '../../core/auth/actor.js';
import { say, type Translations } from '../../core/i18n/translate.js';
import { type Answer, Question } from '../../core/question.js';
import { isUnrestricted } from '../../core/tables/access.js';
import { oneLine } from '../../core/tables/display.js';
import { resolveFile } from '../../core/tables/links.js';
import { accountNamedIn } from '../banking/index.js';
import { importEInvoice, isNews } from './e-invoice.js';
import { openImport } from './flow.js';
import type { Findings, Importer, Progress } from './importer.js';
import { digestOf, type Match, verdictOn } from './matches.js';
import { asFlags, asJson, type Options, optionsInput, withAnswer } from './options.js';
import { type Source, storedSource } from './reading/source.js';
import { importableTable, readCaption } from './reading/target.js';
import { describeImport, describeMatch, summarise } from './report.js';
import { TEXTS } from './texts.js';

const LISTED_IN_CHAT = 8;
const LISTED_ELSEWHERE = 1000;
const MAX_REVIEWED = 30;

const order = z.object({
  file_id: z.int32(),
  options: optionsInput.optional(),
  /** A digest of the matches that the preview showed. */
  shown: z.string().optional(),
  /** The operator is at the console, and is asked as a person in a chat is. */
  attended: z.boolean().optional(),
});
type Order = z.infer<typeof order> & { options: Options };

/** A question for a caller that has no chat, such as the API or the command line. */
export interface Unanswered extends Refused {
  question: string;
  answers: Answer<Options>[];
}

/** How the calling adapter opens a file and reports progress. */
interface FileAccess {
  open(ctx: AsyncActionContext, fileId: number): Promise<Source>;
  progress?: Progress;
}

export function createImportActions(files: FileAccess): { inspect: Action; run: Action } {
  const open = async (ctx: AsyncActionContext, { file_id, options }: Order): Promise<Importer> =>
    openImport(ctx, await files.open(ctx, file_id), options, files.progress);
  const asBill = async (ctx: AsyncActionContext, plan: Order, isDry: boolean): Promise<Result | undefined> =>
    importEInvoice(ctx, await files.open(ctx, plan.file_id), plan.options, isDry);

  const inspect = defineAction({
    name: 'inspect_spreadsheet',
    description: 'Shows what importing a spreadsheet or a bank statement would do, and asks for a tap.',
    input: order.omit({ shown: true }).extend({ caption: z.string().nullish() }),
    roles: ROLES,
    risk: 'read',
    async run(ctx, { caption, options, ...rest }) {
      const account = caption && isUnrestricted(ctx.actor) ? await accountNamedIn(ctx, caption) : undefined;
      const said = account ? { account } : caption && readCaption(ctx, caption);
      return { data: {}, plan: checked(ctx, { ...rest, options: { ...said, ...options } }) };
    },
    async complete(ctx, plan: Order) {
      const bill = await asBill(ctx, plan, true);
      return bill
        ? previewBill(ctx, plan, bill)
        : asking(ctx, plan, async () => preview(ctx, plan, await open(ctx, plan)));
    },
  });

  const run = defineAction({
    name: 'import_spreadsheet',
    description:
      'Imports a CSV or XLSX file, or a statement in OFX, camt or MT940. Lines that an earlier import brought are left out.',
    input: order,
    roles: ROLES,
    risk: 'write',
    async run(ctx, input) {
      const plan = checked(ctx, { ...input, options: input.options ?? {} });
      return { data: {}, plan, ...(ctx.actor.kind === 'key' && (await forApproval(ctx, plan))) };
    },
    complete: async (ctx, plan: Order) =>
      (await asBill(ctx, plan, false)) ?? asking(ctx, plan, async () => carryOut(ctx, plan, (each) => open(ctx, each))),
  });
  return { inspect, run };
}

export const { inspect: inspectSpreadsheet, run: importSpreadsheet } = createImportActions({
  open: async (ctx, id) => storedSource(ctx.db, await resolveFile(booksOf(ctx), String(id))),
});

/** Refuses a table that takes no imports, before the file is read. */
function checked(ctx: ActionContext, plan: Order): Order {
  if (!plan.options.create) for (const key of plan.options.into ?? []) importableTable(ctx, key);
  return plan;
}

/** In chat, the tap on the preview was the approval. A call with an API key skips the preview, so it needs one. */
async function forApproval(
  ctx: ActionContext,
  { file_id, options }: Order,
): Promise<Pick<Outcome, 'approver' | 'card'>> {
  const where = { id: await resolveFile(ctx, String(file_id)) };
  const file = oneLine((await ctx.tx.file.findUniqueOrThrow({ where, select: { name: true } })).name, 60);
  const { locale } = ctx.actor;
  const into = options.create ?? options.into?.map((key) => say(locale, ctx.catalog.get(key)?.label ?? key)).join(', ');
  const lines = into ? [say(locale, TEXTS.preview.into, { tables: into })] : [];
  return {
    approver: 'asker',
    card: { done: say(locale, TEXTS.preview.imported), proposal: say(locale, TEXTS.preview.proposal, { file }), lines },
  };
}

function hasButtons({ actor }: AsyncActionContext, { attended }: Order): boolean {
  return actor.kind === 'user' || (actor.kind === 'operator' && attended === true);
}

async function preview(ctx: AsyncActionContext, plan: Order, file: Importer): Promise<Result> {
  const { locale } = ctx.actor;
  const { options } = plan;
  const findings = await file.dryRun();
  if (!isWorthImporting(findings)) return outcome(ctx, options, findings, TEXTS.preview.nothingNew);
  if (!hasButtons(ctx, plan)) return outcome(ctx, options, findings, TEXTS.preview.proposal);
  const matches = findings.tallies.flatMap((tally) => tally.matches);
  askAboutTransfers(locale, options, findings);
  askAboutNextMatch(locale, options, matches);

  const settled = {
    ...plan,
    shown: digestOf(matches),
    options: { ...options, into: file.tables.map(({ key }) => key) },
  };
  const importing = (title: Translations, verdict: Options['matches']): Alternative =>
    alternative(ctx, 'import_spreadsheet', settled, { title: say(locale, title), options: { matches: verdict } });
  const inspecting = (title: Translations, changes: Options): Alternative =>
    alternative(ctx, 'inspect_spreadsheet', plan, { title: say(locale, title), options: changes });
  const open = options.reviewed === undefined ? matches : [];
  const hasUnsure = open.some(({ isSure }) => !isSure);
  const elsewhere = {
    into: [],
    create: undefined,
    signs: undefined,
    reviewed: undefined,
    account: undefined,
    apart: [],
  };
  // Up to two choices and Cancel are buttons, which take one tap. More are a list.
  const alternatives = [
    importing(TEXTS.preview.import, options.matches ?? (file.isStatement ? 'sure' : 'same')),
    hasUnsure && file.isStatement && importing(TEXTS.preview.takeAll, 'same'),
    hasUnsure && importing(TEXTS.preview.addAll, 'different'),
    open.length > (file.isStatement ? 0 : 1) &&
      open.length <= MAX_REVIEWED &&
      inspecting(TEXTS.preview.oneByOne, { reviewed: 0 }),
    findings.jobs.length > 0 &&
      !(file.isStatement && open.length > 0) &&
      inspecting(TEXTS.preview.otherTable, elsewhere),
  ].flatMap((each) => each || []);
  return ctx.transact((tx) =>
    offer(tx, ctx.actor, textOf(ctx, options, findings, TEXTS.preview.proposal), alternatives),
  );
}

async function previewBill(ctx: AsyncActionContext, plan: Order, bill: Result): Promise<Result> {
  if (bill.status !== 'done' || !isNews(bill) || !hasButtons(ctx, plan)) return bill;
  const title = say(ctx.actor.locale, TEXTS.preview.import);
  const importing = alternative(ctx, 'import_spreadsheet', plan, { title, options: {} });
  return ctx.transact((tx) => offer(tx, ctx.actor, bill.text, [importing]));
}

async function carryOut(
  ctx: AsyncActionContext,
  plan: Order,
  open: (plan: Order) => Promise<Importer>,
): Promise<Result> {
  const file = await open(plan);
  const { changeId = 0, db, actor } = ctx;
  const { options } = plan;
  const matches = await file.findMatches();
  const hasBegun = (await db.import.count({ where: { changeId } })) > 0;
  const isStale = plan.shown !== undefined && plan.shown !== digestOf(matches) && options.matches !== 'different';
  if (matches.length > 0 && !hasBegun && isStale) {
    const again = { ...plan, options: { ...options, matches: undefined, reviewed: undefined } };
    return preview(ctx, again, await open(again));
  }
  const unsure = matches.filter(({ line, isSure }) => !isSure && !verdictOn(options, line));
  if (unsure.length > 0 && !(file.isStatement && options.matches === 'sure')) {
    throw matchesQuestion(actor.locale, unsure, file.isStatement);
  }

  const findings = await file.write(changeId, matches);
  if (!isWorthImporting(findings)) return outcome(ctx, options, findings, TEXTS.preview.nothingNew);
  const done = outcome(ctx, options, findings, TEXTS.preview.imported);
  return { ...done, text: `✅ ${done.text}`, wrote: true, changeId };
}

function askAboutTransfers(locale: string, options: Options, { tallies }: Findings): void {
  const found = tallies.map(({ outsideProfit }) => outsideProfit).filter(({ count }) => count > 0);
  if (options.transfers || !found[0]) return;
  const blanks = { count: found.reduce((sum, { count }) => sum + count, 0), words: oneLine(found[0].words, 60) };
  throw new Question<Options>(say(locale, TEXTS.questions.whetherTransfers, blanks), [
    { title: say(locale, TEXTS.questions.keepOut), options: { transfers: 'keep-out' } },
    { title: say(locale, TEXTS.questions.countThem), options: { transfers: 'count' } },
  ]);
}

function askAboutNextMatch(locale: string, { reviewed, apart = [] }: Options, matches: Match[]): void {
  const match = reviewed === undefined ? undefined : matches[reviewed];
  if (reviewed === undefined || !match) return;
  throw new Question<Options>(`${say(locale, TEXTS.questions.whetherSame)}\n${describeMatch(locale, match)}`, [
    { title: say(locale, TEXTS.questions.same), options: { reviewed: reviewed + 1 } },
    {
      title: say(locale, TEXTS.questions.different),
      options: { reviewed: reviewed + 1, apart: [...apart, match.line] },
    },
  ]);
}

function matchesQuestion(locale: string, matches: Match[], canWait: boolean): Question<Options> {
  const lines = matches.slice(0, MAX_REVIEWED).map((match) => `• ${describeMatch(locale, match)}`);
  return new Question<Options>(
    [say(locale, TEXTS.questions.whetherAllSame, { count: matches.length }), ...lines].join('\n'),
    [
      { title: say(locale, TEXTS.questions.same), options: { matches: 'same' } },
      { title: say(locale, TEXTS.questions.different), options: { matches: 'different' } },
      ...(canWait ? [{ title: say(locale, TEXTS.questions.later), options: { matches: 'sure' as const } }] : []),
    ],
  );
}

/** Turns a question into buttons, or for someone who has none into a refusal that says how to answer. */
async function asking(ctx: AsyncActionContext, plan: Order, work: () => Promise<Result>): Promise<Result> {
  try {
    return await work();
  } catch (error) {
    if (!(error instanceof Question)) throw error;
    const { text, answers }: Question<Options> = error;
    if (!hasButtons(ctx, plan)) return unanswered(error, ctx.actor.kind === 'key' ? asJson : asFlags);
    const alternatives = answers.map((answer) => alternative(ctx, 'inspect_spreadsheet', plan, answer));
    return ctx.transact((tx) => offer(tx, ctx.actor, text, alternatives));
  }
}

function unanswered(
  { text: question, answers }: Question<Options>,
  spell: (answer: Answer<Options>) => string,
): Unanswered {
  const message = [question, ...answers.map(spell)].join('\n');
  return { status: 'refused', code: 'ambiguous', message, plain: question, question, answers };
}

/** An answer as a button. It keeps the id of the message that brought the file, so that the history names that one. */
function alternative(
  { request }: AsyncActionContext,
  action: string,
  plan: Order,
  answer: Answer<Options>,
): Alternative {
  const input = { ...plan, options: withAnswer(plan.options, answer) };
  const { title, description } = answer;
  return { title, description, request: { action, input, at: request.at, messageId: request.messageId } };
}

function isWorthImporting({ tallies, statements = [] }: Findings): boolean {
  return tallies.some(({ added, matched }) => added.count + matched > 0) || statements.some(({ isNews }) => isNews);
}

function outcome(ctx: AsyncActionContext, options: Options, findings: Findings, heading: Translations): Done {
  const text = textOf(ctx, options, findings, heading);
  return { status: 'done', data: summarise(findings), text, wrote: false, records: [], foreignText: true };
}

function textOf(ctx: AsyncActionContext, options: Options, findings: Findings, heading: Translations): string {
  const { locale, userId } = ctx.actor;
  const { fileName, statements = [] } = findings;
  const file = oneLine(fileName, 60);
  const isDone = heading === TEXTS.preview.imported;
  const lines = describeImport(booksOf(ctx), options, findings, {
    most: userId === null ? LISTED_ELSEWHERE : LISTED_IN_CHAT,
    isBrief: userId !== null,
    isDone,
  });
  const hasOpen = isDone && statements.some(({ summary }) => summary.waiting + summary.to_review > 0);
  const closing = [
    ...(hasOpen
      ? [say(locale, userId === null ? TEXTS.statements.reviewByCommand : TEXTS.statements.reviewInChat)]
      : []),
    ...statements.flatMap((each) => (statements.length > 1 ? [each.heading, ...each.closing] : each.closing)),
  ];
  // A write's heading goes into the model's memory. A file name is untrusted text, so it gets a line of its own.
  return [
    `*${say(locale, heading, { file })}*`,
    ...(isDone ? [file] : []),
    ...lines,
    ...(closing.length > 0 ? ['', ...closing] : []),
  ].join('\n');
}
