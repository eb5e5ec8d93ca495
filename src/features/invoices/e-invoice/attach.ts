// What makes a PDF a Factur-X file: it is PDF/A-3, holds the XML, and says so in its metadata.

const FILE_NAME = 'factur-x.xml';
const NAMESPACE = 'urn:factur-x:pdfa:CrossIndustryDocument:invoice:1p0#';
const PROPERTIES = Object.entries({
  DocumentType: 'INVOICE',
  DocumentFileName: FILE_NAME,
  Version: '1.0',
  ConformanceLevel: 'EN 16931',
});

/** At its default version, PDFKit silently drops all metadata. */
export const PDF_A = { subset: 'PDF/A-3b', pdfVersion: '1.7' } as const;

/** PDF/A allows a namespace of one's own only with a schema that describes it. */
const METADATA = `
<rdf:Description rdf:about="" xmlns:fx="${NAMESPACE}">
${PROPERTIES.map(([name, value]) => `<fx:${name}>${value}</fx:${name}>`).join('\n')}
</rdf:Description>
<rdf:Description rdf:about="" xmlns:pdfaExtension="http://www.aiim.org/pdfa/ns/extension/"
  xmlns:pdfaSchema="http://www.aiim.org/pdfa/ns/schema#" xmlns:pdfaProperty="http://www.aiim.org/pdfa/ns/property#">
<pdfaExtension:schemas><rdf:Bag><rdf:li rdf:parseType="Resource">
<pdfaSchema:schema>Factur-X PDFA Extension Schema</pdfaSchema:schema>
<pdfaSchema:namespaceURI>${NAMESPACE}</pdfaSchema:namespaceURI>
<pdfaSchema:prefix>fx</pdfaSchema:prefix>
<pdfaSchema:property><rdf:Seq>
${PROPERTIES.map(([name]) => describeProperty(name)).join('\n')}
</rdf:Seq></pdfaSchema:property>
</rdf:li></rdf:Bag></pdfaExtension:schemas>
</rdf:Description>`;

/** For a document that was opened with `PDF_A`. */
export function attachXml(doc: PDFKit.PDFDocument, xml: string, date: Date): void {
  const options = { name: FILE_NAME, type: 'text/xml', description: 'Factur-X', relationship: 'Alternative' };
  doc.file(Buffer.from(xml), { ...options, creationDate: date, modifiedDate: date });
  doc.appendXML(METADATA);
}

function describeProperty(name: string): string {
  const fields = { name, valueType: 'Text', category: 'external', description: `Factur-X ${name}` };
  const elements = Object.entries(fields).map(([key, value]) => `<pdfaProperty:${key}>${value}</pdfaProperty:${key}>`);
  return `<rdf:li rdf:parseType="Resource">${elements.join('')}</rdf:li>`;
}
