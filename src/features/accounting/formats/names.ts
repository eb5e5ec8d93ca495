// Apart from the writers, so that --help and the API's description load none of them.
export const FORMAT_NAMES = ['beancount', 'csv', 'datev'] as const;
export type FormatName = (typeof FORMAT_NAMES)[number];
