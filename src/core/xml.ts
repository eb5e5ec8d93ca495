// Where text becomes a tree of XML elements. It works in one go, so it is for parsers in the sandbox.
// saxes knows XML's five entities and no others, and opens no file or address. A DOCTYPE is refused outright.
import { SaxesParser } from 'saxes';

export interface XmlElement {
  /** Without its namespace prefix, which each writer chooses freely. */
  name: string;
  attributes?: Record<string, string>;
  children: XmlElement[];
  text: string;
}

export interface XmlLimits {
  depth: number;
  elements: number;
  /** Of one element's text, in characters. */
  textLength: number;
}

export class XmlError extends Error {
  constructor(readonly problem: 'malformed' | 'cutOff' | keyof XmlLimits) {
    super(`The XML cannot be read: ${problem}.`);
  }
}

/** Gives the root element, or throws an `XmlError`. */
export function parseXml(xml: string, limits: XmlLimits): XmlElement {
  const document: XmlElement = { name: '', children: [], text: '' };
  const parents: XmlElement[] = [];
  let current = document;
  let elements = 0;
  let hasEnded = false;

  function addText(text: string): void {
    if (current.children.length > 0 && !text.trim()) return;
    current.text += text;
    if (current.text.length > limits.textLength) throw new XmlError('textLength');
  }

  const parser = new SaxesParser({ position: false, xmlns: false });
  parser.on('opentag', ({ name, attributes }) => {
    if (++elements > limits.elements) throw new XmlError('elements');
    if (parents.push(current) > limits.depth) throw new XmlError('depth');
    const element: XmlElement = { name: name.slice(name.indexOf(':') + 1), children: [], text: '' };
    // Most elements have none, and an empty dictionary for each would double the tree's memory.
    if (Object.keys(attributes).length > 0) element.attributes = { ...attributes };
    current.children.push(element);
    current = element;
  });
  parser.on('closetag', () => {
    current = parents.pop() ?? document;
  });
  parser.on('text', addText);
  parser.on('cdata', addText);
  parser.on('doctype', () => {
    throw new XmlError('malformed');
  });
  parser.on('error', () => {
    throw new XmlError(hasEnded ? 'cutOff' : 'malformed');
  });
  parser.write(xml.trimStart());
  hasEnded = true;
  parser.close();
  return document.children[0] as XmlElement;
}

/** The elements at a path of names below `from`, such as `Acct/Id/IBAN`, in the document's order. */
export function findAll(from: XmlElement | undefined, path: string): XmlElement[] {
  let found = from ? [from] : [];
  for (const name of path.split('/')) {
    const parents = found;
    found = [];
    for (const parent of parents) for (const child of parent.children) if (child.name === name) found.push(child);
  }
  return found;
}

export function find(from: XmlElement | undefined, path: string): XmlElement | undefined {
  return findAll(from, path)[0];
}

/** The trimmed text at the first of the paths that has any. */
export function textAt(from: XmlElement | undefined, ...paths: string[]): string | undefined {
  for (const path of paths) {
    const text = find(from, path)?.text.trim();
    if (text) return text;
  }
}
