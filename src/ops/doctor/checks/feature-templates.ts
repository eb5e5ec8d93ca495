// The templates that features send, such as the one that carries an invoice to a customer, in every language.

import type { Management, TemplateFacts } from '../../../adapters/whatsapp/account.js';
import type { Tx } from '../../../core/db/database.js';
import { LANGUAGES } from '../../../core/i18n/translate.js';
import { type Template, type TemplateVersion, versionOf } from '../../../core/messaging/templates.js';
import { type Finding, metaFailure, ok, warning } from '../finding.js';

const MAX_NAMED = 4;
const MEANWHILE = 'you get the file and a link to forward it';

export interface TemplateAccount {
  meta: Management;
  accountId: string;
  /** The upload of a sample document needs it. */
  appId?: string;
}

/** Also notes each one's status, by which the workers know what they can send. */
export async function checkFeatureTemplates(db: Tx, account: TemplateAccount, templates: Template[]): Promise<Finding> {
  const existing: TemplateFacts[] = [];
  try {
    for (const { name } of templates) existing.push(...(await account.meta.templates(account.accountId, name)));
  } catch (error) {
    return metaFailure(error);
  }
  const versions = templates
    .flatMap((template) => LANGUAGES.map((language) => versionOf(template, language)))
    .map((version) => {
      const found = existing.find(({ name, language }) => name === version.name && language === version.language);
      return { ...version, status: statusOf(version, found), category: found?.category };
    });
  const data = versions.map(({ name, language, status }) => ({ name, language, status }));
  await db.$executeRaw`
    INSERT INTO message_templates
    SELECT * FROM jsonb_to_recordset(${JSON.stringify(data)}::jsonb) AS t (name text, language text, status text)
    ON CONFLICT (name, language) DO UPDATE SET status = excluded.status`;
  return judge(account, versions);
}

function statusOf(wanted: TemplateVersion, found: TemplateFacts | undefined): string {
  if (!found) return 'MISSING';
  const fits =
    found.hasDocument === wanted.hasDocument &&
    found.parameters === wanted.examples.length + Number(wanted.hasDocument) &&
    found.quickReplies === wanted.quickReplies.length;
  return fits ? (found.status ?? 'UNKNOWN') : 'ALTERED';
}

function judge(
  account: TemplateAccount,
  versions: (TemplateVersion & { status: string; category?: string })[],
): Finding {
  const having = (...statuses: string[]): typeof versions => versions.filter(({ status }) => statuses.includes(status));
  const share = ({ length }: typeof versions): string => `${length} of ${versions.length}`;
  const named = (some: typeof versions, detail: 'status' | 'category'): string =>
    some
      .map((each) => `${each.name}:${each.language} (${each[detail]})`)
      .slice(0, MAX_NAMED)
      .join(', ') + (some.length > MAX_NAMED ? ' and more' : '');

  const missing = having('MISSING');
  if (missing.length > 0) {
    const { appId } = account;
    const text = `${share(missing)} are missing. For a customer who has not written for 24 hours, ${MEANWHILE}.`;
    if (!appId) return warning(text, 'Set WHATSAPP_APP_ID, and run `kontor doctor --fix`.');
    return warning(text, 'Run `kontor doctor --fix`.', () => submit({ ...account, appId }, missing));
  }
  const pending = having('PENDING', 'IN_APPEAL');
  const broken = versions.filter((each) => each.status !== 'APPROVED' && !pending.includes(each));
  if (broken.length > 0)
    return warning(
      `Kontor cannot send ${named(broken, 'status')}, so ${MEANWHILE}.`,
      'Appeal a rejection or undo an edit in WhatsApp Manager, and run `kontor doctor` again.',
    );
  if (pending.length > 0)
    return warning(`${share(pending)} wait for Meta's review.`, 'Wait. A review takes up to a day.');
  const misfiled = versions.filter(({ category }) => category !== 'UTILITY');
  if (misfiled.length === 0) return ok(`All ${versions.length} are approved.`);
  return warning(
    `Meta does not count ${named(misfiled, 'category')} as utility, which costs more and may be withheld.`,
    'Ask for a review of the category in WhatsApp Manager.',
  );
}

async function submit(
  { meta, accountId, appId }: Required<TemplateAccount>,
  versions: TemplateVersion[],
): Promise<string> {
  const sample = await meta.uploadSample(appId, {
    name: 'sample.pdf',
    mimeType: 'application/pdf',
    bytes: await samplePdf(),
  });
  for (const { name, language, hasDocument, ...draft } of versions)
    await meta.submitTemplate(accountId, name, language, { ...draft, sample: hasDocument ? sample : undefined });
  return `Submitted ${versions.length} to Meta.`;
}

/** Meta's reviewers see it, so it holds nothing of the business. */
async function samplePdf(): Promise<Uint8Array> {
  const { PDFDocument } = await import('@cantoo/pdf-lib');
  const pdf = await PDFDocument.create();
  const lines = ['Example Studio', 'Invoice 2026-001', 'For: Alex Example', 'Repair work: 120.00', 'Total: 120.00'];
  pdf.addPage().drawText(lines.join('\n'), { x: 60, y: 760, size: 14 });
  return pdf.save();
}
