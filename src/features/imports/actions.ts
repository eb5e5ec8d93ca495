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
import { oneLine } from '../../core/tables/display.js';
import { resolveFile } from '../../core/tables/links.js';
import { digestOf, type Finding, Import, type Progress } from './flow.js';
import type { Match } from './matches.js';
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
  const open = async (ctx: AsyncActionContext, { file_id, options }: Order): Promise<Import> =>
    Import.open(ctx, await files.open(ctx, file_id), options, files.progress);

  const inspect = defineAction({
    name: 'inspect_spreadsheet',
    description: 'Shows what importing a CSV or XLSX file would do, and asks for a tap.',
    input: order.omit({ shown: true }).extend({ caption: z.string().nullish() }),
    roles: ROLES,
    risk: 'read',
    async run(ctx, { file_id, caption, options }) {
      return {
        data: {},
        plan: checked(ctx, { file_id, options: { ...(caption && readCaption(ctx, caption)), ...options } }),
      };
    },
    complete: (ctx, plan: Order) => asking(ctx, plan, async () => preview(ctx, plan, await open(ctx, plan))),
  });

  const run = defineAction({
    name: 'import_spreadsheet',
    description: 'Imports a CSV or XLSX file. Lines that an earlier import brought are left out.',
    input: order,
    roles: ROLES,
    risk: 'write',
    async run(ctx, input) {
      const plan = checked(ctx, { ...input, options: input.options ?? {} });
      return { data: {}, plan, ...(ctx.actor.kind === 'key' && (await forApproval(ctx, plan))) };
    },
    complete: (ctx, plan: Order) => asking(ctx, plan, async () => carryOut(ctx, plan, await open(ctx, plan))),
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
  const lines = [`→ ${options.create ?? options.into?.join(', ') ?? '?'}`];
  return {
    approver: 'asker',
    card: { done: say(locale, TEXTS.preview.imported), proposal: say(locale, TEXTS.preview.proposal, { file }), lines },
  };
}

async function preview(ctx: AsyncActionContext, plan: Order, file: Import): Promise<Result> {
  const { locale, kind } = ctx.actor;
  const findings = await file.dryRun();
  if (kind !== 'user' || !isWorthImporting(findings)) {
    return outcome(ctx, findings, isWorthImporting(findings) ? TEXTS.preview.proposal : TEXTS.preview.nothingNew);
  }
  const matches = findings.flatMap(({ tally }) => tally.matches);
  askAboutTransfers(locale, plan.options, findings);
  askAboutNextMatch(locale, plan.options, matches);

  const { options } = plan;
  const settled = {
    ...plan,
    shown: digestOf(matches),
    options: { ...options, into: file.tables.map(({ key }) => key) },
  };
  const importing = (title: Translations, verdict: Options['matches']): Alternative =>
    alternative(ctx, 'import_spreadsheet', settled, { title: say(locale, title), options: { matches: verdict } });
  const inspecting = (title: Translations, changes: Options): Alternative =>
    alternative(ctx, 'inspect_spreadsheet', plan, { title: say(locale, title), options: changes });
  const isUndecided = matches.length > 0 && options.reviewed === undefined;
  const alternatives = [
    importing(TEXTS.preview.import, options.matches ?? 'same'),
    ...(isUndecided ? [importing(TEXTS.preview.addAll, 'different')] : []),
    ...(isUndecided && matches.length > 1 && matches.length <= MAX_REVIEWED
      ? [inspecting(TEXTS.preview.oneByOne, { reviewed: 0 })]
      : []),
    inspecting(TEXTS.preview.otherTable, {
      into: [],
      create: undefined,
      signs: undefined,
      reviewed: undefined,
      apart: [],
    }),
  ];
  return ctx.transact((tx) => offer(tx, ctx.actor, textOf(ctx, findings, TEXTS.preview.proposal), alternatives));
}

async function carryOut(ctx: AsyncActionContext, plan: Order, file: Import): Promise<Result> {
  const { changeId = 0, db, actor } = ctx;
  const matches = plan.options.matches === 'different' ? [] : await file.findMatches();
  const hasBegun = (await db.import.count({ where: { changeId } })) > 0;
  const isStale = plan.shown !== undefined && plan.shown !== digestOf(matches);
  if (matches.length > 0 && !hasBegun && isStale) {
    const options = { ...plan.options, matches: undefined, reviewed: undefined };
    return preview(ctx, { ...plan, options }, file);
  }
  if (matches.length > 0 && !plan.options.matches) throw matchesQuestion(actor.locale, matches);

  const findings = await file.write(changeId, matches);
  if (!isWorthImporting(findings)) return outcome(ctx, findings, TEXTS.preview.nothingNew);
  const done = outcome(ctx, findings, TEXTS.preview.imported);
  return { ...done, text: `✅ ${done.text}`, wrote: true, changeId };
}

function askAboutTransfers(locale: string, options: Options, findings: Finding[]): void {
  const found = findings.map(({ tally }) => tally.outsideProfit).filter(({ count }) => count > 0);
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

function matchesQuestion(locale: string, matches: Match[]): Question<Options> {
  const lines = matches.slice(0, MAX_REVIEWED).map((match) => `• ${describeMatch(locale, match)}`);
  return new Question<Options>(
    [say(locale, TEXTS.questions.whetherAllSame, { count: matches.length }), ...lines].join('\n'),
    [
      { title: say(locale, TEXTS.questions.same), options: { matches: 'same' } },
      { title: say(locale, TEXTS.questions.different), options: { matches: 'different' } },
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
    if (ctx.actor.kind !== 'user') return unanswered(error, ctx.actor.kind === 'key' ? asJson : asFlags);
    const alternatives = answers.map((answer) => alternative(ctx, 'inspect_spreadsheet', plan, answer));
    return ctx.transact((tx) => offer(tx, ctx.actor, text, alternatives));
  }
}

function unanswered(
  { text: question, answers }: Question<Options>,
  spell: (answer: Answer<Options>) => string,
): Unanswered {
  const message = [question, ...answers.map(spell)].join('\n');
  return { status: 'refused', code: 'ambiguous', message, question, answers };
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

function isWorthImporting(findings: Finding[]): boolean {
  return findings.some(({ tally }) => tally.added.count + tally.matched > 0);
}

function outcome(ctx: AsyncActionContext, findings: Finding[], heading: Translations): Done {
  const text = textOf(ctx, findings, heading);
  return { status: 'done', data: summarise(findings), text, wrote: false, records: [], foreignText: true };
}

function textOf({ actor }: AsyncActionContext, findings: Finding[], heading: Translations): string {
  const file = oneLine(findings[0]?.job.reading.sheet.name ?? '', 60);
  const lines = describeImport(findings, actor.userId === null ? LISTED_ELSEWHERE : LISTED_IN_CHAT);
  // The heading of a write goes into the model's memory, so a file's name, which anyone may have chosen, stays out of it.
  const name = heading === TEXTS.preview.imported ? [file] : [];
  return [`*${say(actor.locale, heading, { file })}*`, ...name, ...lines].join('\n');
}
