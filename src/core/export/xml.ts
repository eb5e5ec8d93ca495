const ENTITIES: Record<string, string> = { '&': '&amp;', '<': '&lt;', '>': '&gt;', '"': '&quot;' };

/** Characters that XML has no way to hold become U+FFFD. */
export function escapeXml(text: string): string {
  return text.replace(/[&<>"\uFFFE\uFFFF]|[^\P{Cc}\t\n]|\p{Cs}/gu, (found) => ENTITIES[found] ?? '\uFFFD');
}
