// What one picture shows. It is in one currency at most.

export const CHART_KINDS = ['bar', 'line', 'share'] as const;
export type ChartKind = (typeof CHART_KINDS)[number];

export interface Point {
  /** The same for the same group. For a period it is the first day. */
  key: string;
  label: string;
  /** Stands below a period's label wherever it changes: the year of a month, say. */
  context?: string;
  /** The sum of the groups that had no room of their own. */
  isRest?: boolean;
}

export interface Series {
  label: string;
  /** A decimal for each point. Null is no data, which is not zero. */
  values: (string | null)[];
  isRest?: boolean;
}

export interface Chart {
  kind: ChartKind;
  title: string;
  subtitle: string;
  currency?: string;
  locale: string;
  /** The points are consecutive periods, with none left out. */
  isTimeline: boolean;
  /** The series are parts of one whole. */
  isStacked: boolean;
  /** Its values are fractions, or counts. */
  scale?: 'percent' | 'whole';
  points: Point[];
  series: Series[];
  notes: string[];
  /** A value in full, as a reply would show it. */
  show(value: string): string;
}
