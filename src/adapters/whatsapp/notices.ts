import { asObject, type JsonObject } from '../../core/json.js';
import { asLabel, asList } from './json.js';

const HARMLESS_EVENTS = new Set([
  'APPROVED',
  'PENDING',
  'REINSTATED',
  'UNARCHIVED',
  'UNFLAGGED',
  'UPGRADE',
  'THROUGHPUT_UPGRADE',
  'ONBOARDING',
  'VERIFIED_ACCOUNT',
  'PARTNER_ADDED',
  'PARTNER_APP_INSTALLED',
  'VOLUME_BASED_PRICING_TIER_UPDATE',
  'GREEN',
  'INFORMATIONAL',
]);

/** What the admin should hear about a webhook field other than `messages`, if anything. */
export function troubleIn(field: string, value: JsonObject): string | undefined {
  const template = `the template ${asLabel(value.message_template_name) ?? '(unnamed)'}`;
  switch (field) {
    case 'account_update': {
      const restrictions = asList(value.restriction_info).map((info) => info.restriction_type);
      return report('a change to the account', value.event, ...restrictions);
    }
    case 'account_alerts': {
      const alert = { ...value, ...asObject(value.alert_info) };
      return report('an account alert', alert.alert_severity, alert.alert_type);
    }
    case 'account_review_update':
      return report('the result of an account review', value.decision);
    case 'phone_number_name_update':
      return report('a decision on the display name', value.decision, value.rejection_reason);
    case 'phone_number_quality_update':
      return report("a change in the number's quality or limit", value.event, value.current_limit);
    case 'security':
      return report("a change to the number's security", value.event);
    case 'message_template_status_update':
      return report(`a new status for ${template}`, value.event, value.reason);
    case 'message_template_quality_update':
      return report(`a new quality score for ${template}`, value.new_quality_score);
    case 'template_category_update':
      return report(`a new category for ${template}`, value.correct_category ?? value.new_category);
    default:
      return undefined;
  }
}

function report(subject: string, event: unknown, ...details: unknown[]): string | undefined {
  const name = asLabel(event) ?? 'unnamed';
  if (HARMLESS_EVENTS.has(name)) return undefined;
  const labels = [name, ...details.slice(0, 5).flatMap((detail) => asLabel(detail) ?? [])];
  return `Meta reports ${subject}: ${labels.join(', ')}. See WhatsApp Manager.`;
}
