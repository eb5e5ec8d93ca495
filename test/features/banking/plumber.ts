// A plumbing firm's bank statement.

/** Day, kind, purpose, party and amount. */
export const QUARTER = [
  '01.10.25|DAUERAUFTRAG|Miete Werkstatt Oktober|Vermietung Beispiel|-850',
  '06.10.25|FOLGELASTSCHRIFT|Betriebshaftpflicht Q4|Beispiel Versicherung AG|-357',
  '12.10.25|ONLINE-UEBERWEISUNG|Umsatzsteuer Q3 2025|Finanzamt|-1500',
  '20.10.25|ONLINE-UEBERWEISUNG|RE 87001 Material|Grosshandel KG|-2380',
  '30.10.25|LOHN GEHALT|Lohn Oktober|Mitarbeiter Eins|-2100',
  '02.11.25|DAUERAUFTRAG|Miete Werkstatt November|Vermietung Beispiel|-850',
  '10.11.25|GUTSCHR. UEBERWEISUNG|Anzahlung Bad|Kunde A|2000',
  '24.11.25|GUTSCHR. UEBERWEISUNG|Erstattung Gutschrift G-771|Grosshandel KG|119',
  '01.12.25|DAUERAUFTRAG|Miete Werkstatt Dezember|Vermietung Beispiel|-850',
  '03.12.25|GUTSCHR. UEBERWEISUNG|Auszahlung Darlehen 4711|Beispielbank|5000',
  '07.12.25|UEBERTRAG|Umbuchung auf Tagesgeld|Beispiel Sanitaer GmbH|-1000',
  '09.12.25|BARGELDAUSZAHLUNG|GA 00012 Bargeld||-200',
  '10.12.25|ONLINE-UEBERWEISUNG|RE 88123 abzgl. 2% Skonto|Grosshandel KG|-1166.2',
  '15.12.25|GUTSCHR. UEBERWEISUNG|RE-2025-042 Teilzahlung|Kunde A|3000',
  '21.12.25|ONLINE-UEBERWEISUNG|Auslagen Baumarkt|Mitarbeiter Eins|-47.6',
  '22.12.25|GUTSCHR. UEBERWEISUNG|RE 2025 043 Abschlag|Kunde B GmbH|500',
  '23.12.25|ENTGELTABSCHLUSS|Kontofuehrung||-11.9',
];

export function statementOf(lines: string[], opening: number) {
  let balance = opening;
  const german = (amount) => amount.toFixed(2).replace('.', ',');
  const rows = lines.map((each) => {
    const cells = each.split('|');
    balance += Number(cells[4]);
    return ['DE02120300000000202051', ...cells.slice(0, 4), german(Number(cells[4])), 'EUR', german(balance)].join(';');
  });
  const head =
    'Auftragskonto;Buchungstag;Buchungstext;Verwendungszweck;Beguenstigter/Zahlungspflichtiger;Betrag;Waehrung;Saldo';
  return Buffer.from([head, ...rows].join('\n'));
}
