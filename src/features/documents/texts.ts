import { phrase } from '../../core/i18n/phrase.js';

/** Why a file cannot be read. The blanks are those of `LIMITS`. */
export const PROBLEMS = {
  locked: phrase(
    'That file has a password. Please send a copy without one.',
    'Ese archivo tiene contraseña. Envía una copia sin ella.',
    'Esse arquivo tem senha. Envie uma cópia sem senha.',
    'Die Datei hat ein Passwort. Sende bitte eine Kopie ohne.',
  ),
  broken: phrase(
    'That file is damaged, so I cannot open it. Please save it anew and send it again.',
    'Ese archivo está dañado y no puedo abrirlo. Guárdalo de nuevo y reenvíalo.',
    'Esse arquivo está danificado e não consigo abri-lo. Salve de novo e reenvie.',
    'Die Datei ist beschädigt, ich kann sie nicht öffnen. Speichere sie neu und sende sie noch einmal.',
  ),
  unknown: phrase(
    'I cannot read that kind of file. I read photos (JPEG, PNG, WebP), PDF, DOCX, plain text, CSV and XLSX.',
    'No puedo leer ese tipo de archivo. Leo fotos (JPEG, PNG, WebP), PDF, DOCX, texto, CSV y XLSX.',
    'Não consigo ler esse tipo de arquivo. Leio fotos (JPEG, PNG, WebP), PDF, DOCX, texto, CSV e XLSX.',
    'Diese Art von Datei kann ich nicht lesen. Ich lese Fotos (JPEG, PNG, WebP), PDF, DOCX, Text, CSV und XLSX.',
  ),
  empty: phrase('That file is empty.', 'Ese archivo está vacío.', 'Esse arquivo está vazio.', 'Die Datei ist leer.'),
  heavy: phrase(
    'That file takes too much time or memory to open. Please send it in smaller parts.',
    'Abrir ese archivo exige demasiado tiempo o memoria. Envíalo en partes más pequeñas.',
    'Abrir esse arquivo exige tempo ou memória demais. Envie em partes menores.',
    'Die Datei braucht beim Öffnen zu viel Zeit oder Speicher. Sende sie bitte in kleineren Teilen.',
  ),
  rejected: phrase(
    'My language model would not take that file. Please send it another way, or type what it says.',
    'Mi modelo de lenguaje no aceptó ese archivo. Envíalo de otra forma o escribe lo que dice.',
    'Meu modelo de linguagem não aceitou esse arquivo. Envie de outro jeito ou escreva o que ele diz.',
    'Mein Sprachmodell hat die Datei nicht angenommen. Sende sie anders, oder schreib, was darin steht.',
  ),
  pages: phrase(
    'That file is too long: the limit is {pages} pages.',
    'Ese archivo es demasiado largo: el límite es de {pages} páginas.',
    'Esse arquivo é longo demais: o limite é de {pages} páginas.',
    'Die Datei ist zu lang: Die Grenze sind {pages} Seiten.',
  ),
  scannedPages: phrase(
    'That file is too long: the limit is {scannedPages} scanned pages.',
    'Ese archivo es demasiado largo: el límite es de {scannedPages} páginas escaneadas.',
    'Esse arquivo é longo demais: o limite é de {scannedPages} páginas digitalizadas.',
    'Die Datei ist zu lang: Die Grenze sind {scannedPages} gescannte Seiten.',
  ),
  characters: phrase(
    'That file is too long: the limit is {characters} characters.',
    'Ese archivo es demasiado largo: el límite es de {characters} caracteres.',
    'Esse arquivo é longo demais: o limite é de {characters} caracteres.',
    'Die Datei ist zu lang: Die Grenze sind {characters} Zeichen.',
  ),
  unpackedMb: phrase(
    'That file is too large once unpacked: the limit is {unpackedMb} MB.',
    'Ese archivo es demasiado grande al descomprimirlo: el límite es {unpackedMb} MB.',
    'Esse arquivo fica grande demais ao descompactar: o limite é {unpackedMb} MB.',
    'Die Datei ist entpackt zu groß: Die Grenze sind {unpackedMb} MB.',
  ),
};

const RECEIPTS = {
  attached: phrase('Attached to {what}', 'Adjuntado a {what}', 'Anexado a {what}', 'Angehängt an {what}'),
  alreadyIn: phrase(
    'I already have that: {record}. Nothing was added.',
    'Ya lo tengo: {record}. No se añadió nada.',
    'Já tenho isso: {record}. Nada foi adicionado.',
    'Das habe ich schon: {record}. Nichts wurde hinzugefügt.',
  ),
  whichDate: phrase('Which date is it?', '¿Qué fecha es?', 'Qual é a data?', 'Welches Datum ist gemeint?'),
  whichWay: phrase(
    'Did this money come in or go out?',
    '¿Este dinero entró o salió?',
    'Esse dinheiro entrou ou saiu?',
    'Kam dieses Geld herein, oder ging es hinaus?',
  ),
  moneyIn: phrase('Money in', 'Entró', 'Entrou', 'Einnahme'),
  moneyOut: phrase('Money out', 'Salió', 'Saiu', 'Ausgabe'),
  sameMoney: phrase(
    'The books may have this already. Pick what it belongs to, so that it counts once.',
    'Puede que ya esté en los libros. Elige a qué pertenece, para que cuente una sola vez.',
    'Isso talvez já esteja nos registros. Escolha a que pertence, para contar uma vez só.',
    'Das steht vielleicht schon in den Büchern. Wähle, wozu es gehört, damit es nur einmal zählt.',
  ),
  paysInvoice: phrase('Pays this invoice', 'Paga esta factura', 'Paga esta fatura', 'Bezahlt diese Rechnung'),
  saveAsNew: phrase('Save as new', 'Guardar como nuevo', 'Salvar como novo', 'Neu speichern'),
  fileInUse: phrase(
    'The same file is already attached to {record}.',
    'El mismo archivo ya está adjunto a {record}.',
    'O mesmo arquivo já está anexado a {record}.',
    'Dieselbe Datei hängt schon an {record}.',
  ),
  otherSum: phrase(
    'The parts that I read add up to {sum}, not to this total.',
    'Las partes que leí suman {sum}, no este total.',
    'As partes que li somam {sum}, não este total.',
    'Die gelesenen Posten ergeben {sum}, nicht diesen Betrag.',
  ),
  oddTax: phrase(
    'The tax that I read does not fit the total, so I did not use it.',
    'El impuesto que leí no cuadra con el total, así que no lo usé.',
    'O imposto que li não bate com o total, então não o usei.',
    'Die gelesene Steuer passt nicht zum Betrag, daher habe ich sie nicht verwendet.',
  ),
  unprinted: phrase(
    'I cannot find this total in the text of the file.',
    'No encuentro este total en el texto del archivo.',
    'Não encontro este total no texto do arquivo.',
    'Diesen Betrag finde ich im Text der Datei nicht.',
  ),
  noDate: phrase(
    'I found no date, so this is today’s.',
    'No encontré ninguna fecha, así que puse la de hoy.',
    'Não encontrei nenhuma data, então usei a de hoje.',
    'Ich habe kein Datum gefunden und das heutige genommen.',
  ),
  futureDate: phrase(
    'The date lies in the future.',
    'La fecha es futura.',
    'A data está no futuro.',
    'Das Datum liegt in der Zukunft.',
  ),
  oddCurrency: phrase(
    'I could not tell the currency.',
    'No pude reconocer la moneda.',
    'Não consegui identificar a moeda.',
    'Die Währung konnte ich nicht erkennen.',
  ),
  notPositive: phrase(
    'The total is zero or a refund.',
    'El total es cero o una devolución.',
    'O total é zero ou um reembolso.',
    'Der Betrag ist null oder eine Erstattung.',
  ),
  ownInvoice: phrase(
    'This is an invoice of your own. It is revenue only once it is paid.',
    'Es una factura tuya. Solo es un ingreso cuando se cobra.',
    'Esta fatura é sua. Só é receita depois de paga.',
    'Das ist deine eigene Rechnung. Eine Einnahme ist sie erst, wenn sie bezahlt ist.',
  ),
  compare: phrase(
    'Please compare it with the original. You can also approve it and then correct it.',
    'Compáralo con el original. También puedes aprobarlo y corregirlo después.',
    'Compare com o original. Você também pode aprovar e corrigir depois.',
    'Vergleich es bitte mit dem Original. Du kannst es auch bestätigen und danach korrigieren.',
  ),
  noTotal: phrase(
    'I could not read the total. Please send a sharper photo, or the same one with the amount as its caption.',
    'No pude leer el total. Envía una foto más nítida, o la misma con el importe como comentario.',
    'Não consegui ler o total. Envie uma foto mais nítida, ou a mesma com o valor na legenda.',
    'Den Betrag konnte ich nicht lesen. Sende ein schärferes Foto, oder dasselbe mit dem Betrag als Bildtext.',
  ),
  middleUnread: phrase(
    'I read only the start and the end of this long file. Please send any receipts in between by themselves.',
    'Solo leí el principio y el final de este archivo largo. Envía aparte los recibos que haya en medio.',
    'Li só o começo e o fim deste arquivo longo. Envie à parte os recibos que houver no meio.',
    'Ich habe nur Anfang und Ende dieser langen Datei gelesen. Sende Belege dazwischen bitte einzeln.',
  ),
  manyReceipts: phrase(
    'I read only the first {limit} receipts of a file. Please send the rest by themselves.',
    'Solo leo los primeros {limit} recibos de un archivo. Envía el resto aparte.',
    'Leio só os primeiros {limit} recibos de um arquivo. Envie o restante à parte.',
    'Ich lese nur die ersten {limit} Belege einer Datei. Sende den Rest bitte einzeln.',
  ),
};

const STATEMENTS = {
  balanced: phrase(
    'Lines read from the statement: {count}. They agree with its balances.',
    'Movimientos leídos del extracto: {count}. Cuadran con sus saldos.',
    'Lançamentos lidos do extrato: {count}. Batem com os saldos.',
    'Gelesene Umsätze im Auszug: {count}. Sie passen zu den Salden.',
  ),
  noBalances: phrase(
    'Lines read from the statement: {count}. It has no balances to check them against, so compare the totals.',
    'Movimientos leídos del extracto: {count}. No trae saldos para comprobarlos, así que compara los totales.',
    'Lançamentos lidos do extrato: {count}. Não há saldos para conferi-los, então compare os totais.',
    'Gelesene Umsätze im Auszug: {count}. Salden zum Prüfen fehlen, vergleich also die Summen.',
  ),
  badStatement: phrase(
    'I could not read that statement reliably, so I took nothing from it. {fault} Please send the bank’s CSV export.',
    'No pude leer ese extracto con seguridad y no tomé nada de él. {fault} Envía el CSV del banco.',
    'Não consegui ler esse extrato com segurança e não usei nada dele. {fault} Envie o CSV do banco.',
    'Den Auszug konnte ich nicht sicher lesen und habe nichts übernommen. {fault} Sende bitte den CSV-Export der Bank.',
  ),
  longStatement: phrase(
    'That statement is too long: the limit is {limit} pages. Please send the bank’s CSV export.',
    'Ese extracto es demasiado largo: el límite es de {limit} páginas. Envía el CSV del banco.',
    'Esse extrato é longo demais: o limite é de {limit} páginas. Envie o CSV do banco.',
    'Der Auszug ist zu lang: Die Grenze sind {limit} Seiten. Sende bitte den CSV-Export der Bank.',
  ),
  pageDiffers: phrase(
    'The lines that I read differ from the text of page {page}.',
    'Los movimientos que leí difieren del texto de la página {page}.',
    'Os lançamentos que li diferem do texto da página {page}.',
    'Die gelesenen Umsätze weichen vom Text auf Seite {page} ab.',
  ),
  unbalanced: phrase(
    'The lines miss the balances by {gap}.',
    'Los movimientos difieren de los saldos en {gap}.',
    'Os lançamentos diferem dos saldos em {gap}.',
    'Die Umsätze weichen um {gap} von den Salden ab.',
  ),
  balanceUnprinted: phrase(
    'A balance that I read is not in its text.',
    'Un saldo que leí no está en su texto.',
    'Um saldo que li não está no texto.',
    'Ein gelesener Saldo steht nicht im Text.',
  ),
  noLines: phrase(
    'I found no lines.',
    'No encontré movimientos.',
    'Não encontrei lançamentos.',
    'Ich fand keine Umsätze.',
  ),
};

const DOCUMENTS = {
  notRead: phrase(
    'I could not have that file read, so nothing in it was booked.',
    'No se pudo leer ese archivo, así que no se registró nada de su contenido.',
    'Não foi possível ler esse arquivo, então nada dele foi lançado.',
    'Die Datei konnte nicht gelesen werden, daher wurde nichts daraus gebucht.',
  ),
  pagesUnread: phrase(
    'I could not read every page, so a search will miss some.',
    'No pude leer todas las páginas, así que la búsqueda omitirá algunas.',
    'Não consegui ler todas as páginas, então a busca vai ignorar algumas.',
    'Ich konnte nicht jede Seite lesen, daher fehlen einige in der Suche.',
  ),
  page: phrase('page {page}', 'página {page}', 'página {page}', 'Seite {page}'),
  absent: phrase(
    'I did not find that in your documents.',
    'No encontré eso en tus documentos.',
    'Não encontrei isso nos seus documentos.',
    'Das habe ich in deinen Dokumenten nicht gefunden.',
  ),
  unchecked: phrase(
    'I did not find that in your documents: nothing in them clearly answers it.',
    'No encontré eso en tus documentos: nada en ellos lo responde con claridad.',
    'Não encontrei isso nos seus documentos: nada neles responde com clareza.',
    'Das habe ich in deinen Dokumenten nicht gefunden: Nichts darin beantwortet es eindeutig.',
  ),
  unasked: phrase(
    'I could not get a checked answer from your documents just now. Please ask again.',
    'Ahora no pude obtener una respuesta comprobada de tus documentos. Pregunta de nuevo.',
    'Não consegui agora uma resposta conferida dos seus documentos. Pergunte de novo.',
    'Gerade bekomme ich keine geprüfte Antwort aus deinen Dokumenten. Frag bitte noch einmal.',
  ),
  noFile: phrase(
    '{record} has no file.',
    '{record} no tiene archivo.',
    '{record} não tem arquivo.',
    '{record} hat keine Datei.',
  ),
  unsendable: phrase(
    'WhatsApp does not let me send a file of this kind or size: {name}',
    'WhatsApp no me deja enviar un archivo de este tipo o tamaño: {name}',
    'O WhatsApp não me deixa enviar um arquivo deste tipo ou tamanho: {name}',
    'WhatsApp lässt mich eine Datei dieser Art oder Größe nicht senden: {name}',
  ),
};

export const TEXTS = { ...RECEIPTS, ...STATEMENTS, ...DOCUMENTS };
