import { phrase } from '../../../core/i18n/phrase.js';

export const TEXTS = {
  send: phrase(
    'Send to {name}: {what}?',
    '¿Enviar a {name}: {what}?',
    'Enviar para {name}: {what}?',
    'An {name} senden: {what}?',
  ),
  sendAgain: phrase(
    'Send to {name} again: {what}?',
    '¿Enviar de nuevo a {name}: {what}?',
    'Enviar de novo para {name}: {what}?',
    'Erneut an {name} senden: {what}?',
  ),
  sent: phrase(
    'Sent to {name}: {what}',
    'Enviado a {name}: {what}',
    'Enviado para {name}: {what}',
    'An {name} gesendet: {what}',
  ),
  final: phrase(
    'This is final: it happens in {name}, and I cannot undo it.',
    'Es definitivo: ocurre en {name} y no puedo deshacerlo.',
    'É definitivo: acontece em {name} e não posso desfazer.',
    'Das ist endgültig: Es geschieht in {name}, und ich kann es nicht rückgängig machen.',
  ),
  answersQuestion: phrase(
    'This goes to {name} as the answer to its question.',
    'Esto se envía a {name} como respuesta a su pregunta.',
    'Isto vai para {name} como resposta à pergunta.',
    'Das geht an {name} als Antwort auf die Rückfrage.',
  ),
  answered: phrase('{name} answered:', '{name} respondió:', '{name} respondeu:', '{name} hat geantwortet:'),
  notDone: phrase(
    'Not done in {name}: {what}.',
    'No se hizo en {name}: {what}.',
    'Não foi feito em {name}: {what}.',
    'In {name} nicht ausgeführt: {what}.',
  ),
  brokeOff: phrase(
    'This ended in an error in {name}: {what}. A part may have been done, so check there before you ask again.',
    'Esto terminó con un error en {name}: {what}. Puede haberse hecho una parte: compruébalo allí antes de pedirlo de nuevo.',
    'Isto terminou com um erro em {name}: {what}. Uma parte pode ter sido feita: confira lá antes de pedir de novo.',
    'Das endete in {name} mit einem Fehler: {what}. Ein Teil kann ausgeführt sein. Sieh dort nach, bevor du es erneut verlangst.',
  ),
  unknown: phrase(
    'I do not know whether {name} carried this out: {what}. I will not send it again by myself. Please check in {name} before you ask again.',
    'No sé si {name} lo realizó: {what}. No lo reenviaré por mi cuenta. Compruébalo en {name} antes de pedirlo de nuevo.',
    'Não sei se {name} realizou isto: {what}. Não vou reenviar por conta própria. Confira em {name} antes de pedir de novo.',
    'Ich weiß nicht, ob {name} das ausgeführt hat: {what}. Von mir aus sende ich es nicht noch einmal. Sieh bitte in {name} nach, bevor du es erneut verlangst.',
  ),
  sentBefore: phrase(
    'The same request was sent before, and I do not know what came of it. Check in {name} first.',
    'La misma solicitud ya se envió y no sé qué pasó con ella. Compruébalo primero en {name}.',
    'O mesmo pedido já foi enviado e não sei o que aconteceu. Confira primeiro em {name}.',
    'Dieselbe Anfrage wurde schon gesendet, und ich kenne ihr Ergebnis nicht. Sieh zuerst in {name} nach.',
  ),
  followed: phrase(
    '{name} is still working on it. I will write when it is done.',
    '{name} sigue trabajando en ello. Te escribiré cuando termine.',
    '{name} ainda está trabalhando nisso. Eu aviso quando terminar.',
    '{name} arbeitet noch daran. Ich melde mich, wenn es fertig ist.',
  ),
  notFollowed: phrase(
    '{name} is still working on it, and I will not hear when it is done. Please check there.',
    '{name} sigue trabajando en ello y no sabré cuándo termina. Compruébalo allí.',
    '{name} ainda está trabalhando nisso e não saberei quando terminar. Confira lá.',
    '{name} arbeitet noch daran, und ich erfahre nicht, wann es fertig ist. Sieh bitte dort nach.',
  ),
  live: phrase('just now', 'ahora mismo', 'agora mesmo', 'gerade eben'),
  old: phrase('{seconds} s ago', 'hace {seconds} s', 'há {seconds} s', 'vor {seconds} s'),
  cut: phrase('cut short: there is more', 'recortado: hay más', 'cortado: há mais', 'gekürzt: es gibt mehr'),
  partial: phrase(
    'partial: some of it failed',
    'parcial: una parte falló',
    'parcial: uma parte falhou',
    'unvollständig: ein Teil schlug fehl',
  ),
};
