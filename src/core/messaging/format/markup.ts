// Models write Markdown. WhatsApp has `*bold*`, `_italic_`, `~strike~`, code, quotes and lists, and nothing else.

// Private-use characters stand in for finished parts, so that a later rule does not read them again.
const BOLD = '\ue000';
const KEPT = /\ue001(\d+)\ue002/g;
const RESERVED = /[\ue000-\ue002]/g;

const MARKED = /(?<![\p{L}\p{N}])([*_~`])(?=\S)(.+?)(?<=\S)\1(?![\p{L}\p{N}])/gu;
const TABLE = /^(.*\|.*)\n(?=.*\|)(?=.*-)[ \t|:-]+$((?:\n.*\|.*)*)/gm;
const LINK = /!?\[([^[\]\n]*)\]\(((?:[^\s()]|\([^\s()]*\))+)(?: "[^"\n]*")?\)/g;

export function toWhatsAppMarkup(markdown: string): string {
  const kept: string[] = [];
  const keep = (text: string): string => `\ue001${kept.push(restore(text)) - 1}\ue002`;
  const restore = (text: string): string => text.replace(KEPT, (_, index) => kept[Number(index)] ?? '');

  const text = markdown
    .replace(RESERVED, '')
    .replace(/\r\n?/g, '\n')
    .replace(/```(?:(?:[a-z][a-z+-]*)?\n)?([\s\S]*?)\n?```/g, (_, code) => keep(`\`\`\`${code}\`\`\``))
    .replace(/`[^`\n]+`/g, keep)
    .replace(/\\([\\*_~#|[\]()$.+>-])/g, (_, character) => keep(character))
    .replace(LINK, (_, label, url) => (label && label !== url ? `${label} (${keep(url)})` : keep(url)))
    .replace(/<(https?:\/\/[^\s<>]+)>/g, '$1')
    .replace(/https?:\/\/[^\s|]*[^\s|*_~.,;:!?)]/g, keep)
    .replace(TABLE, (_, header, rows) => tableToList(header, rows))
    .replace(/^ {0,3}([-*_])(?: *\1){2,} *$/gm, '')
    // A plus before a figure may be a sum, which a dash would turn into a difference.
    .replace(/^([ \t]*)(?:\*|\+(?! +[\d\p{Sc}])) +/gmu, '$1- ')
    .replace(/^ {0,3}#{1,6} +(.+?)(?: #+)? *$/gm, (_, title) => BOLD + title.replace(/\*\*|__/g, '') + BOLD)
    .replace(span('\\*\\*\\*'), `${BOLD}_$1_${BOLD}`)
    .replace(span('\\*\\*'), `${BOLD}$1${BOLD}`)
    .replace(span('__'), `${BOLD}$1${BOLD}`)
    .replace(span('\\*'), '_$1_')
    .replace(span('~~'), '~$1~')
    .replace(/\n{3,}/g, '\n\n');
  return restore(text.replaceAll(BOLD, '*')).trim();
}

/** Takes out WhatsApp's own markup. */
export function withoutMarkup(text: string): string {
  const plain = text.replace(MARKED, '$2');
  return plain === text ? text : withoutMarkup(plain);
}

/** Text between two marks that hug it and stand outside any word, which spares `2 * 3`, `2*3*4` and `a__b__c`. */
function span(mark: string): RegExp {
  return new RegExp(`(?<![\\p{L}\\p{N}*])${mark}(?![\\s*])(.+?)(?<!\\s)${mark}(?![\\p{L}\\p{N}*])`, 'gu');
}

/** Columns do not line up on a phone, so each row becomes a list item. */
function tableToList(header: string, body: string): string {
  const names = cellsOf(header);
  const rows = body.split('\n').slice(1).map(cellsOf);
  if (rows.length === 0) return names.join(', ');
  return rows
    .map(([first, ...others]) => {
      const values = others.flatMap((cell, index) => {
        const name = names.length > 2 ? names[index + 1] : undefined;
        return cell ? [name ? `${name} ${cell}` : cell] : [];
      });
      return `- ${[first, values.join(' · ')].filter(Boolean).join(': ')}`;
    })
    .join('\n');
}

function cellsOf(row: string): string[] {
  return row
    .trim()
    .replace(/^\||\|$/g, '')
    .split('|')
    .map((cell) => cell.trim());
}
