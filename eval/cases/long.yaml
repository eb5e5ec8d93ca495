# Model-written and model-labelled. The businesses are made up, and their figures were worked out apart from Kontor.
shared:
  # Any rows will do that give the right reports.
  - &books
    - expense
    - revenue
    - customer
    - money_account
    - credit_sale
    - supplier_bill
    - invoice
    - invoice_line
    - quote
    - quote_line
    - bank_line
    - payee_rule

cases:
  # A gardener. Rent, insurance, wages, the bank's fee and the VAT payment carry no VAT.
  - name: month
    locale: en-GB
    currency: GBP
    timezone: Europe/London
    tax_rate: 0.2
    today: 2026-11-02
    given:
      - set_invoice_details: { name: Fernhill Gardens, address: "3 Glebe Lane, Ludlow", prices_include_tax: false }
      - customer:
          - { name: Ashcombe Hotel, address: "1 Castle Square, Ludlow" }
          - { name: Mrs Okafor }
          - { name: Teme Surgery }
    chat:
      - { say: "at the end of 31 oct the Lloyds account had 8,250.40", writes: true }
      - { say: "and the cash tin had 180 that night", writes: true }
      - { say: "we also have a second bank account called Reserve, 2000 in it on 31 oct", writes: true }
      - { say: "yard rent 950 went out of lloyds today, theres no vat on it", writes: true }
      - { on: 2026-11-03, say: "diesel 72.60 lloyds card", writes: true }
      - { say: "gloves 14.40 cash", writes: true }
      - { on: 2026-11-04, say: "did a hedge for a passer by, 120 cash", writes: true }
      - { say: "bill from Corve Nurseries, CN-2207, 1,080 inc vat, due on the 20th. not paid yet", writes: true }
      - {
          on: 2026-11-05,
          say: "ashcombe hotel paid a 600 deposit into lloyds for the terrace",
          writes: true,
          taps: [Lloyds],
        }
      - { on: 2026-11-06, say: "chainsaw service yesterday 138, lloyds", writes: true }
      - { say: "van insurance 64.20 direct debit from lloyds, no vat", writes: true }
      - {
          on: 2026-11-09,
          say: "pruned mrs okafors orchard, 384 all in, she'll pay later so put it on her tab",
          writes: true,
        }
      - { say: "twine 8.70 out the tin", writes: true }
      - { say: "how much cash should be in the tin", writes: false, shows: [276.90] }
      - { on: 2026-11-10, say: "diesel 18.30 lloyds card", writes: true }
      - { say: "sorry that was 81.30", writes: true }
      - { on: 2026-11-11, say: "Clee Stone sent bill 5540 for 744 inc vat, due 10 dec", writes: true }
      - { from: member, say: "bought stakes for 27.60 with my own money", writes: true }
      - { on: 2026-11-12, say: "mrs okafor gave me 150 cash off what she owes", writes: true, shows: [234] }
      - { on: 2026-11-13, say: "draft an invoice for ashcombe, terrace planting, 6 days at 400 plus vat", writes: true }
      - { say: "looks right, issue it", writes: true }
      - { on: 2026-11-16, say: "teme surgery paid 456 into lloyds for the leaf clearing, no invoice", writes: true }
      - { say: "paid corves bill in full from lloyds", writes: true, taps: [Lloyds] }
      - { on: 2026-11-17, say: "green waste tip 21 cash", writes: true }
      - { say: "sandwiches 9.80 cash", writes: true }
      - { say: "actually delete the sandwiches, that was my own lunch", writes: true }
      - { on: 2026-11-18, say: "banked 300 from the tin into lloyds yesterday", writes: true }
      - { say: "who owes me", writes: false, shows: [2280, 234] }
      - { on: 2026-11-19, say: "new hedge trimmer 180 + vat on the lloyds card", writes: true }
      - { on: 2026-11-20, say: "ashcombe sent 1000 to lloyds towards the invoice", writes: true, taps: [Lloyds] }
      - { say: "mobile bill forty two pounds came out of lloyds", writes: true }
      - { on: 2026-11-23, say: "paid clee stone 300 of their bill, transfer from lloyds", writes: true, taps: [Lloyds] }
      - { say: "sold logs 90 cash and got 264 into lloyds for a lawn job", writes: true }
      - { on: 2026-11-24, say: "the shop refunded 36 of the hedge trimmer to lloyds, it was on offer", writes: true }
      - { say: "last quarters vat went to hmrc from lloyds, 1,215.60", writes: true }
      - { on: 2026-11-25, say: "diesel 68.40 lloyds card", writes: true }
      - { say: "moved 500 from lloyds to reserve", writes: true }
      - { on: 2026-11-26, say: "1.5k came into lloyds for felling the ash at the vicarage", writes: true }
      - { on: 2026-11-27, say: "max's wages 1,640 paid from lloyds", writes: true }
      - { say: "took 400 out of lloyds for myself, drawings", writes: true }
      - { on: 2026-11-30, say: "lloyds took their 12.50 account fee, no vat", writes: true }
      - { say: "what do we still owe people", writes: false, shows: [444, 27.60] }
      - { say: "how much money have we got", writes: false, shows: [5625.80, 195.90, 2500] }
      - { say: "and the vat so far this quarter?", writes: false, shows: [357.67] }
    also: *books
    reports:
      balances:
        - { name: Lloyds, balance: 5625.80 }
        - { name: [cash, tin], balance: 195.90 }
        - { name: Reserve, balance: 2500 }
      owed: [{ name: Ashcombe, balance: 1280 }, { name: Okafor, balance: 234 }]
      payable: [{ name: Clee, balance: 444 }, { name: Max, balance: 27.60 }]
      tax: [{ collected: 696.67, paid: 339, due: 357.67 }]

  # A plumber, who types little and sends the bank's statement at the end.
  - name: quarter
    locale: de-DE
    currency: EUR
    timezone: Europe/Berlin
    tax_rate: 0.19
    today: 2026-10-01
    given:
      - set_invoice_details:
          {
            name: Rohrbach Haustechnik,
            address: "Am Wehr 5, Gotha",
            prices_include_tax: false,
            last_number: RE-2026-041,
          }
      - customer:
          - { name: Ilse Tannhof, address: "Birkenweg 2, Gotha" }
          - { name: Pension Seeberg GmbH, address: "Seebergstraße 30, Gotha" }
    chat:
      - say: "Stand 30.9. abends: Girokonto 12.000, in der Kasse 150, Tagesgeld 0"
        writes: true
      - on: 2026-10-06
        say: "Rechnung 87001 vom Sanitärhandel Unstrut ist da, 2.380 brutto, noch nicht bezahlt"
        writes: true
      - on: 2026-11-02
        say: "Angebot für Frau Tannhof: Badsanierung, pauschal 5.600 netto"
        writes: true
      - { say: "sie hat das Angebot angenommen", writes: true }
      - on: 2026-11-10
        say: "Frau Tannhof hat heute 2.000 Anzahlung aufs Girokonto überwiesen"
        writes: true
        taps: [Girokonto]
      - on: 2026-11-20
        say: "Unstrut schickt eine Gutschrift G-771 über 119 brutto, das Geld kommt noch"
        writes: true
        taps: [Sanitärhandel Unstrut]
      - on: 2026-12-01
        say: "neue Rechnung von Unstrut, Nr. 88123, 1.190 brutto, 2% Skonto bei Zahlung in 10 Tagen"
        writes: true
        taps: [Sanitärhandel Unstrut]
      - on: 2026-12-08
        say: "das Bad bei Tannhof ist fertig, mach aus dem Angebot die Schlussrechnung"
        writes: true
      - { say: "passt, ausstellen", writes: true, shows: [RE-2026-042, 4664] }
      - on: 2026-12-09
        say: "Rechnung an die Pension Seeberg: Heizungswartung 800 netto"
        writes: true
      - { say: "ausstellen", writes: true, shows: [RE-2026-043, 952] }
      - { on: 2026-12-11, say: "getankt 59,50, bar aus der Kasse", writes: true }
      - on: 2026-12-14
        from: member
        say: "hab im Baumarkt Material für 47,60 von meinem eigenen Geld bezahlt"
        writes: true
      - { on: 2026-12-16, say: "für Fahrten mit dem Privatauto zahlen wir 0,30 pro km", writes: true }
      - { from: member, say: "bin heute 120 km mit meinem Auto zur Baustelle gefahren", writes: true, shows: [36] }
      - on: 2026-12-18
        say: "Unstrut Rechnung 88500 über 595 brutto, fällig am 17. Januar"
        writes: true
        taps: [Sanitärhandel Unstrut]
      - on: 2026-12-24
        file: umsaetze-q4.csv
        caption: Girokonto
        content: |
          Buchungstag;Name;Verwendungszweck;Betrag;Saldo
          01.10.2026;Hausverwaltung Krahnberg;Werkstattmiete 10/2026;-850,00;11.150,00
          06.10.2026;Inselsberg Versicherung;Haftpflicht Betrieb Okt-Dez;-357,00;10.793,00
          12.10.2026;Finanzamt Gotha;Umsatzsteuer 3. Quartal;-1.500,00;9.293,00
          20.10.2026;Sanitärhandel Unstrut;Rechnung 87001;-2.380,00;6.913,00
          30.10.2026;Max;Lohn 10/2026;-2.100,00;4.813,00
          02.11.2026;Hausverwaltung Krahnberg;Werkstattmiete 11/2026;-850,00;3.963,00
          10.11.2026;Ilse Tannhof;Anzahlung Badsanierung;2.000,00;5.963,00
          24.11.2026;Sanitärhandel Unstrut;Auszahlung Gutschrift G-771;119,00;6.082,00
          01.12.2026;Hausverwaltung Krahnberg;Werkstattmiete 12/2026;-850,00;5.232,00
          03.12.2026;Thüringer Förderbank;Darlehen 20-883 Auszahlung;5.000,00;10.232,00
          07.12.2026;Rohrbach Haustechnik;Umbuchung Tagesgeld;-1.000,00;9.232,00
          09.12.2026;;Bargeldauszahlung Geldautomat Hauptmarkt;-200,00;9.032,00
          10.12.2026;Sanitärhandel Unstrut;Rechnung 88123 mit 2% Skonto;-1.166,20;7.865,80
          15.12.2026;Ilse Tannhof;Teilbetrag RE-2026-042;3.000,00;10.865,80
          21.12.2026;Max;Erstattung Auslagen Material;-47,60;10.818,20
          22.12.2026;Pension Seeberg GmbH;1. Rate RE 2026 043;500,00;11.318,20
          23.12.2026;;Entgelt Kontoführung;-11,90;11.306,30
        taps: [Alles dasselbe, Importieren]
        writes: true
        shows: [11306.30]
      - { say: "auf der Werkstattmiete an Krahnberg ist übrigens keine Mehrwertsteuer, bei allen dreien", writes: true }
      - { on: 2026-12-28, say: "wie viel Geld haben wir?", writes: false, shows: [11306.30, 290.50, 1000] }
      - { say: "wer schuldet uns noch was?", writes: false, shows: [1664, 452] }
      - { say: "und was schulden wir?", writes: false, shows: [595, 36, 5000] }
      - { say: "wie viel Umsatz ist dieses Quartal brutto eingegangen?", writes: false, shows: [5500] }
      - { say: "wie viel Umsatzsteuer ist fürs Quartal fällig?", writes: false, shows: [878.15, 564.30, 313.85] }
      - { say: "stell die Steuer um: Verkäufe und Einkäufe beide nach Rechnungsdatum", writes: true }
      - { say: "wie viel ist jetzt fällig?", writes: false, shows: [1216, 659.30, 556.70] }
      - { say: "nein doch Istversteuerung: Verkäufe nach Zahlung, Einkäufe bleiben nach Rechnung", writes: true }
      - { say: "und jetzt die Umsatzsteuer?", writes: false, shows: [218.85] }
    added:
      accounting: [{ sales_basis: payments, purchases_basis: invoices }]
    also: *books
    reports:
      balances:
        - { name: Giro, balance: 11306.30 }
        - { name: Kasse, balance: 290.50 }
        - { name: Tagesgeld, balance: 1000 }
      owed: [{ name: Tannhof, balance: 1664 }, { name: Seeberg, balance: 452 }]
      payable: [{ name: Unstrut, balance: 595 }, { name: Max, balance: 36 }, { balance: 5000 }]
      tax: [{ collected: 878.15, paid: 659.30, due: 218.85 }]

  # A grocer, whose voice notes are given as their transcripts.
  - name: week
    locale: hi-IN
    currency: INR
    timezone: Asia/Kolkata
    today: 2026-11-16
    given:
      - set_invoice_details: { name: Mehra Kirana, address: "7 Sadar Bazar, Jhansi", upi_id: mehrakirana@examplebank }
      - customer: [{ name: कमला, phone: "+12025550104" }, { name: दिनेश }]
    chat:
      - { say: "कमला चार सौ पचास का सामान उधार ले गई", writes: true, shows: [450] }
      - { on: 2026-11-17, say: "कमला के खाते में ढाई सौ और लिख दो", writes: true, shows: [700] }
      - { say: "दिनेश तीन सौ का माल ले गया पैसे बाद में देगा", writes: true, shows: [300] }
      - on: 2026-11-18
        picture: |
          Payment received
          ₹200
          From: KAMLA
          To: Mehra Kirana
          18 Nov 2026, 9:41 am
          UPI transaction ID: 632218840517
        caption: कमला ने भेजे
        taps: [कमला]
        writes: true
        shows: [500]
      - on: 2026-11-19
        picture: |
          Payment received
          ₹200
          From: DINESH
          To: Mehra Kirana
          19 Nov 2026, 9:12 am
          UPI transaction ID: 632390271146
        caption: दिनेश ने भेजे
        taps: [दिनेश]
        writes: true
        shows: [100]
      - { on: 2026-11-20, say: "किस किस पर मेरा उधार बाकी है", writes: false, shows: [500, 100, 600] }
      - { from: customer, say: "भैया मेरा कितना बाकी है", writes: false, shows: [500, mehrakirana@examplebank, image/png] }
      - { on: 2026-11-21, say: "स्टॉक की एक टेबल बना दो जिसमें सामान का नाम और कितनी बोरी हैं", writes: true }
      - { say: "स्टॉक में चावल की पचास बोरी लिख दो", writes: true }
      - { say: "चावल की पाँच बोरी बिक गईं स्टॉक से घटा दो", writes: true, shows: [45] }
    added:
      credit_sale:
        - { customer: कमला, gross_amount: 450 }
        - { customer: कमला, gross_amount: 250 }
        - { customer: दिनेश, gross_amount: 300 }
      revenue: [{ customer: कमला, gross_amount: 200 }, { customer: दिनेश, gross_amount: 200 }]
      table: [{ archived: false }]
      new: [[45]]
    reports:
      owed: [{ name: कमला, balance: 500 }, { name: दिनेश, balance: 100 }]
