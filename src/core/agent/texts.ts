import { phrase } from '../i18n/phrase.js';

export const TEXTS = {
  undo: phrase('Undo', 'Deshacer', 'Desfazer', 'Rückgängig'),
  undoAll: phrase('Undo all', 'Deshacer todo', 'Desfazer tudo', 'Alles rückgängig'),
  nothingChanged: phrase(
    'Nothing was saved or changed.',
    'No se guardó ni se cambió nada.',
    'Nada foi salvo nem alterado.',
    'Nichts wurde gespeichert oder geändert.',
  ),
  skipped: phrase(
    'Nothing was done for “{text}”.',
    'No se hizo nada con «{text}».',
    'Nada foi feito para “{text}”.',
    'Zu „{text}“ wurde nichts getan.',
  ),
  nothingRead: phrase(
    'Nothing was saved or changed. Nothing was looked up.',
    'No se guardó ni se cambió nada. No se consultó nada.',
    'Nada foi salvo nem alterado. Nada foi consultado.',
    'Nichts wurde gespeichert oder geändert. Nichts wurde nachgeschlagen.',
  ),
  undoesEarlier: phrase(
    'Your last message is still waiting and has saved nothing yet, so this is an earlier change.',
    'Tu último mensaje sigue en espera y aún no guardó nada, así que este es un cambio anterior.',
    'Sua última mensagem ainda espera e não salvou nada, então esta é uma alteração anterior.',
    'Deine letzte Nachricht wartet noch und hat nichts gespeichert, dies ist also eine frühere Änderung.',
  ),
  nothingElse: phrase(
    'Nothing else was saved or changed.',
    'No se guardó ni se cambió nada más.',
    'Nada mais foi salvo nem alterado.',
    'Sonst wurde nichts gespeichert oder geändert.',
  ),
  onlyRead: phrase('Read only', 'Solo consulta', 'Só consulta', 'Nur gelesen'),
  unable: phrase(
    'I could not work that out. Please say it another way, or send /help.',
    'No pude resolverlo. Dilo de otra forma o envía /help.',
    'Não consegui resolver isso. Diga de outro jeito ou envie /help.',
    'Damit komme ich nicht weiter. Sag es bitte anders, oder sende /help.',
  ),
  partly: phrase(
    '⚠️ I could not do all of that. Please send the rest again.',
    '⚠️ No pude hacerlo todo. Envía el resto de nuevo.',
    '⚠️ Não consegui fazer tudo. Envie o restante de novo.',
    '⚠️ Ich konnte nicht alles erledigen. Schick den Rest bitte noch einmal.',
  ),
  declined: phrase(
    'I cannot help with that.',
    'No puedo ayudar con eso.',
    'Não posso ajudar com isso.',
    'Dabei kann ich nicht helfen.',
  ),
  tooLong: phrase(
    'That is more than I can take in at once. Please send it in smaller parts.',
    'Es más de lo que puedo procesar de una vez. Envíalo en partes más pequeñas.',
    'Isso é mais do que consigo processar de uma vez. Envie em partes menores.',
    'Das ist mehr, als ich auf einmal erfassen kann. Schick es bitte in kleineren Teilen.',
  ),
  noModel: phrase(
    'I have no language model here, so I only understand these commands:',
    'Aquí no tengo un modelo de lenguaje, así que solo entiendo estos comandos:',
    'Não tenho um modelo de linguagem aqui, então só entendo estes comandos:',
    'Ich habe hier kein Sprachmodell und verstehe daher nur diese Befehle:',
  ),
  commands: phrase('These always work:', 'Esto funciona siempre:', 'Isto sempre funciona:', 'Das geht immer:'),
  usage: phrase('Write it like this:', 'Escríbelo así:', 'Escreva assim:', 'Schreib es so:'),
  stillSaved: phrase(
    'You deleted a message, and what it saved is still in the books.',
    'Eliminaste un mensaje, y lo que guardó sigue en los libros.',
    'Você apagou uma mensagem, e o que ela salvou continua nos registros.',
    'Du hast eine Nachricht gelöscht. Was sie gespeichert hat, steht noch in den Büchern.',
  ),
  editIgnored: phrase(
    'I cannot apply that edit to what the message saved. Undo it, then send it again.',
    'No puedo aplicar esa edición a lo que guardó el mensaje. Deshazlo y envíalo de nuevo.',
    'Não consigo aplicar essa edição ao que a mensagem salvou. Desfaça e envie de novo.',
    'Diese Änderung passt nicht zu dem, was gespeichert wurde. Mach es rückgängig und sende es neu.',
  ),
};
