import { phrase } from '../../core/i18n/phrase.js';

export const TEXTS = {
  rows: phrase('rows: {count}', 'filas: {count}', 'linhas: {count}', 'Zeilen: {count}'),

  rest: phrase('{count} more', '{count} más', 'mais {count}', '{count} weitere'),
  gap: phrase('× no data', '× sin datos', '× sem dados', '× keine Daten'),
  incomplete: phrase(
    '* part of the period only',
    '* solo parte del periodo',
    '* apenas parte do período',
    '* nur ein Teil des Zeitraums',
  ),

  summary: phrase('Summary', 'Resumen', 'Resumo', 'Übersicht'),
  profit: phrase('Profit', 'Beneficio', 'Lucro', 'Gewinn'),
  gross: phrase('Gross', 'Bruto', 'Bruto', 'Brutto'),
  total: phrase('Total', 'Total', 'Total', 'Summe'),
  balance: phrase(
    'Tax collected less tax paid',
    'Impuesto cobrado menos pagado',
    'Imposto cobrado menos pago',
    'Eingenommene minus gezahlte Steuer',
  ),
  assumed: phrase(
    'of which rate assumed',
    'de ello, con tipo supuesto',
    'dos quais com alíquota presumida',
    'davon Satz angenommen',
  ),
  mixed: phrase(
    'of which from mixed-rate records',
    'de ello, de registros con varios tipos',
    'dos quais de registros com várias alíquotas',
    'davon aus Einträgen mit mehreren Sätzen',
  ),
  noRate: phrase('no rate recorded', 'sin tipo registrado', 'sem alíquota registrada', 'kein Satz erfasst'),
  assumedNote: phrase(
    'An assumed rate is the business’s default. Nobody stated it, so check the receipt.',
    'Un tipo supuesto es el habitual del negocio. Nadie lo indicó: comprueba el recibo.',
    'A alíquota presumida é a padrão do negócio. Ninguém a informou: confira o recibo.',
    'Ein angenommener Satz ist der Standard des Betriebs. Bitte am Beleg prüfen.',
  ),
  basisNote: phrase(
    'By the date of each record. Unpaid invoices are not revenue.',
    'Por fecha de cada registro. Las facturas sin cobrar no son ingresos.',
    'Pela data de cada registro. Faturas não pagas não são receita.',
    'Nach Datum der Einträge. Offene Rechnungen sind keine Einnahmen.',
  ),
  outsideNote: phrase(
    'Transfers between own accounts and private money are listed, and are in no total.',
    'Los traspasos entre cuentas propias y lo privado se listan, pero no se suman.',
    'Transferências entre contas próprias e valores particulares são listados, mas não somados.',
    'Umbuchungen und Privates sind aufgeführt, aber in keiner Summe enthalten.',
  ),
  ownOnly: phrase(
    '{table}: only the records of {name}, not those of the whole business.',
    '{table}: solo los registros de {name}, no los de todo el negocio.',
    '{table}: apenas os registros de {name}, não os de todo o negócio.',
    '{table}: nur die Einträge von {name}, nicht die des ganzen Betriebs.',
  ),
  closed: phrase(
    '{name} may not read both revenue and expenses, so there is no profit here.',
    '{name} no puede ver tanto ingresos como gastos, así que aquí no figura el beneficio.',
    '{name} não pode ver receitas e despesas juntas, por isso o lucro não consta aqui.',
    '{name} darf nicht Einnahmen und Ausgaben lesen, daher fehlt hier der Gewinn.',
  ),
  netProfit: phrase(
    'Profit on net amounts: {amounts}.',
    'Beneficio sobre importes netos: {amounts}.',
    'Lucro sobre valores líquidos: {amounts}.',
    'Gewinn aus Nettobeträgen: {amounts}.',
  ),
  tooManyReceipts: phrase(
    'That period has more receipts than a chat can carry. Ask for it month by month.',
    'Ese periodo tiene más recibos de los que caben en un chat. Pídelo mes a mes.',
    'Esse período tem mais recibos do que cabem em um chat. Peça mês a mês.',
    'Der Zeitraum hat mehr Belege, als in einen Chat passen. Frag Monat für Monat.',
  ),
  counted: phrase('In the totals', 'En los totales', 'Nos totais', 'In den Summen'),
  books: phrase('Books', 'Cuentas', 'Contas', 'Buchhaltung'),
  receipts: phrase('Receipts', 'Recibos', 'Recibos', 'Belege'),
  page: phrase('{file}, page {page}', '{file}, página {page}', '{file}, página {page}', '{file}, Seite {page}'),
  attached: phrase(
    'This receipt cannot be shown as a page. The original is attached to this PDF:',
    'Este recibo no se puede mostrar como página. El original va adjunto a este PDF:',
    'Este recibo não pode ser exibido como página. O original está anexado a este PDF:',
    'Dieser Beleg lässt sich nicht als Seite zeigen. Das Original hängt an diesem PDF:',
  ),
  tally: phrase(
    'Records: {records}. Receipts: {receipts}. Expenses without a receipt: {bare}.',
    'Registros: {records}. Recibos: {receipts}. Gastos sin recibo: {bare}.',
    'Registros: {records}. Recibos: {receipts}. Despesas sem recibo: {bare}.',
    'Einträge: {records}. Belege: {receipts}. Ausgaben ohne Beleg: {bare}.',
  ),
  forward: phrase(
    'Forward the files to your accountant.',
    'Reenvía los archivos a tu contable.',
    'Encaminhe os arquivos ao seu contador.',
    'Leite die Dateien an deine Steuerberatung weiter.',
  ),
  moving: phrase(
    'The books changed while I put this together. Ask again in a moment.',
    'Las cuentas cambiaron mientras lo preparaba. Vuelve a pedirlo en un momento.',
    'As contas mudaram enquanto eu preparava isto. Peça de novo daqui a pouco.',
    'Die Bücher haben sich währenddessen geändert. Frag gleich noch einmal.',
  ),
};
