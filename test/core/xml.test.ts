import { expect, it } from 'vitest';
import { find, findAll, parseXml, textAt } from '../../src/core/xml.js';

const LIMITS = { depth: 3, elements: 5, textLength: 10 };

it('finds elements by their names, whatever the prefix', () => {
  const root = parseXml(
    '\n<x:a xmlns:x="urn:x"><x:b n="1"><c> &lt;&#233;<![CDATA[&]]> </c></x:b><b/><d/></x:a>',
    LIMITS,
  );
  expect(root.name).toBe('a');
  expect(findAll(root, 'b')).toHaveLength(2);
  expect(find(root, 'b')?.attributes).toEqual({ n: '1' });
  expect(textAt(root, 'missing', 'd', 'b/c')).toBe('<é&');
});

it.each([
  ['malformed', '<!DOCTYPE a [<!ENTITY e "text">]><a/>'],
  ['malformed', '<a>&e;</a>'],
  ['malformed', '<a><b></a>'],
  ['cutOff', '<a><b>1</b'],
  ['cutOff', ''],
  ['depth', '<a><a><a><a/></a></a></a>'],
  ['elements', '<a><b/><b/><b/><b/><b/></a>'],
  ['textLength', '<a>123456<![CDATA[78901]]></a>'],
])('refuses as %s: %s', (problem, xml) => {
  expect(() => parseXml(xml, LIMITS)).toThrow(expect.objectContaining({ problem }));
});
