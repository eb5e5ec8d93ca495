"""Reads PDFs and pictures with other projects' programs alone, and prints what they found as JSON. It calls no server.

For each file: the QR codes on it, and for a Factur-X file what the official schema and rules say, and whether its
figures multiply out. The rules let tax be off by almost 1.00, and never check quantity times price.
"""
import io
import json
import sys
from decimal import ROUND_HALF_UP, Decimal
from pathlib import Path

import facturx
import pypdf
import pypdfium2
import zxingcpp
from lxml import etree
from PIL import Image
from saxonche import PySaxonProcessor

RULES = Path(facturx.__file__).parent / "xsd_and_schematron" / "facturx-en16931" / "FACTUR-X_EN16931.xslt"
DPI = 120


def named(element, name):
    return element.xpath(".//*[local-name() = $name]", name=name)


def number(element, name):
    return Decimal(named(element, name)[0].text)


def codes_on(data):
    is_pdf = data.startswith(b"%PDF")
    pages = [page.render(scale=DPI / 72).to_pil() for page in pypdfium2.PdfDocument(data)] if is_pdf else [Image.open(io.BytesIO(data))]
    return [code.bytes.decode() for page in pages for code in zxingcpp.read_barcodes(page, formats=zxingcpp.QRCode)]


def miscalculations(root):
    step = Decimal(1 if named(root, "InvoiceCurrencyCode")[0].text == "JPY" else "0.01")
    products = [
        (number(line, "BilledQuantity") * number(line, "ChargeAmount"), number(line, "LineTotalAmount"))
        for line in named(root, "IncludedSupplyChainTradeLineItem")
    ] + [
        (number(tax, "BasisAmount") * number(tax, "RateApplicablePercent") / 100, number(tax, "CalculatedAmount"))
        for tax in named(named(root, "ApplicableHeaderTradeSettlement")[0], "ApplicableTradeTax")
    ]
    return [f"{exact} is stated as {stated}" for exact, stated in products if exact.quantize(step, ROUND_HALF_UP) != stated]


def e_invoice_in(data, saxon, rules):
    pdf = pypdf.PdfReader(io.BytesIO(data), strict=True)
    if "factur-x.xml" not in pdf.attachments:
        return None
    xml = facturx.get_xml_from_pdf(data, check_xsd=False, check_schematron=False)[1]
    facturx.xml_check_xsd(xml, flavor="factur-x", level="en16931")
    report = etree.fromstring(rules.transform_to_string(xdm_node=saxon.parse_xml(xml_text=xml.decode())).encode())
    broken = named(report, "failed-assert") + named(report, "successful-report")
    metadata = etree.fromstring(pdf.root_object["/Metadata"].get_data())
    return {
        "rulesFired": len(named(report, "fired-rule")),
        "faults": [" ".join("".join(rule.itertext()).split()) for rule in broken] + miscalculations(etree.fromstring(xml)),
        "declared": [named(metadata, name)[0].text for name in ("part", "conformance", "ConformanceLevel")],
        "relationship": pdf.root_object["/AF"][0]["/AFRelationship"],
    }


with PySaxonProcessor(license=False) as saxon:
    saxon.set_configuration_property("http://saxon.sf.net/feature/allowedProtocols", "file")
    rules = saxon.new_xslt30_processor().compile_stylesheet(stylesheet_file=str(RULES))
    found = {}
    for path in Path(sys.argv[1]).iterdir():
        data = path.read_bytes()
        found[path.stem] = {"codes": codes_on(data), "eInvoice": e_invoice_in(data, saxon, rules) if path.suffix == ".pdf" else None}
    print(json.dumps(found))
