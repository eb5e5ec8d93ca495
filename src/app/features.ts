/** The folders in src/features that Kontor is made of. Each may use those before it. */
export const FEATURE_NAMES = [
  'customers',
  'projects',
  'money',
  'reports',
  'debts',
  'invoices',
  'bills',
  'banking',
  'accounting',
  'imports',
  'documents',
  'reminders',
  'customer-chat',
  'connectors',
  'webhooks',
  'samples',
];
