/** The folders in src/features that Kontor is made of. Agents and commands are offered in this order. */
export const FEATURE_NAMES = [
  'customers',
  'projects',
  'money',
  'reports',
  'invoices',
  'imports',
  'documents',
  'reminders',
  'connectors',
  'webhooks',
];
