// The template that asks a person to write, so that a message held outside the 24-hour window can follow.

import type { Management, TemplateDraft, TemplateFacts } from '../../../adapters/whatsapp/account.js';
import { formatTimestamp } from '../../../core/i18n/format.js';
import { languageOf, say } from '../../../core/i18n/translate.js';
import { WORD_LISTS } from '../../../core/i18n/words/index.js';
import { DETAILED_NUDGE } from '../../../core/messaging/outbox/nudge.js';
import { TEXTS } from '../../texts.js';
import { type Finding, failure, metaFailure, ok, warning } from '../finding.js';

const ANOTHER = 'or put a new name in NOTIFICATION_TEMPLATE and run `kontor doctor --fix`.';

export interface TemplateSetting {
  /** NOTIFICATION_TEMPLATE. */
  value?: string;
  /** The business's locale, for a template that has to be created. */
  locale: string;
  /** Saves the setting, and returns a sentence that says where. */
  save(value: string): string;
}

export async function checkTemplate(meta: Management, accountId: string, setting: TemplateSetting): Promise<Finding> {
  const wanted = setting.value ?? `${DETAILED_NUDGE}:${WORD_LISTS[languageOf(setting.locale)].templateLanguage}`;
  const [name = '', language = ''] = wanted.split(':');
  let versions: TemplateFacts[];
  try {
    versions = await meta.templates(accountId, name);
  } catch (error) {
    return metaFailure(error);
  }
  const found = versions.find((version) => version.language === language);
  const draft = draftOf(name, language.replace('_', '-'));
  async function submit(): Promise<string> {
    await meta.submitTemplate(accountId, name, language, draft);
    return 'Submitted it to Meta.';
  }

  if (!setting.value) {
    const text = 'None is set, so a reminder or warning waits for anyone who has not written for 24 hours.';
    return warning(text, 'Run `kontor doctor --fix`.', async () => {
      const submitted = found ? [] : [await submit()];
      setting.value = wanted;
      return [...submitted, setting.save(wanted)].join(' ');
    });
  }
  if (found) return judge(wanted, found, draft);
  const other = versions[0] ? `Set NOTIFICATION_TEMPLATE to ${name}:${versions[0].language}, or run` : 'Run';
  return failure(`The account has no template ${wanted}.`, `${other} \`kontor doctor --fix\` to submit it.`, submit);
}

function draftOf(name: string, locale: string): TemplateDraft {
  if (!name.startsWith(DETAILED_NUDGE)) return { text: say(locale, TEXTS.templates.notification) };
  return {
    text: say(locale, TEXTS.templates.waiting, { when: '{{1}}', what: '{{2}}' }),
    examples: [formatTimestamp(new Date().toISOString(), locale, 'UTC'), say(locale, TEXTS.templates.example)],
    quickReplies: [say(locale, TEXTS.templates.show)],
  };
}

function judge(wanted: string, found: TemplateFacts, { examples = [], quickReplies }: TemplateDraft): Finding {
  const { status, category, parameters } = found;
  const edit = `Edit it in WhatsApp Manager, ${ANOTHER}`;
  if (parameters !== examples.length) {
    const count = parameters === 1 ? '1 parameter' : `${parameters} parameters`;
    return failure(`${wanted} has ${count}, and Kontor sends ${examples.length}.`, edit);
  }
  if (quickReplies && found.quickReplies === 0) return failure(`${wanted} lacks its quick reply button.`, edit);
  if (status === 'PENDING' || status === 'IN_APPEAL')
    return warning(`${wanted} waits for Meta's review.`, 'Wait. A review takes up to a day.');
  if (status !== 'APPROVED')
    return failure(`${wanted} has the status ${status}.`, `Edit or appeal it in WhatsApp Manager, ${ANOTHER}`);
  if (category === 'UTILITY') return ok(`${wanted} is approved.`);
  return warning(
    `Meta files ${wanted} under ${category}, which costs more and may be withheld.`,
    quickReplies
      ? 'Ask for a review of its category in WhatsApp Manager.'
      : 'Unset NOTIFICATION_TEMPLATE and run `kontor doctor --fix`, which submits one that names what waits.',
  );
}
