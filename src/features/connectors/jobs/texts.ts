import { phrase } from '../../../core/i18n/phrase.js';

export const TEXTS = {
  syncIncomplete: phrase(
    'The sync “{name}” did not get everything, so its table may be incomplete or out of date.',
    'La sincronización «{name}» no obtuvo todo, así que su tabla puede estar incompleta o desactualizada.',
    'A sincronização “{name}” não trouxe tudo, então a tabela pode estar incompleta ou desatualizada.',
    'Der Abgleich „{name}“ hat nicht alles geholt. Seine Tabelle kann unvollständig oder veraltet sein.',
  ),
  checkFailed: phrase(
    'The check “{name}” failed. I will keep trying.',
    'La comprobación «{name}» falló. Seguiré intentándolo.',
    'A verificação “{name}” falhou. Vou continuar tentando.',
    'Die Prüfung „{name}“ ist fehlgeschlagen. Ich versuche es weiter.',
  ),
  answered: phrase('{job} has answered', '{job} ha respondido', '{job} respondeu', '{job} hat geantwortet'),
  failed: phrase(
    '{job} ended with an error',
    '{job} terminó con un error',
    '{job} terminou com um erro',
    '{job} endete mit einem Fehler',
  ),
  silent: phrase(
    '{job} has not answered within a day. I do not know how it ended: look there before you ask again.',
    '{job} no ha respondido en un día. No sé cómo terminó: revísalo allí antes de pedirlo de nuevo.',
    '{job} não respondeu em um dia. Não sei como terminou: confira lá antes de pedir de novo.',
    '{job} hat einen Tag lang nicht geantwortet. Ich weiß nicht, wie es ausging: Sieh dort nach, bevor du neu fragst.',
  ),
  lost: phrase(
    'I cannot find out how {job} ended: look there before you ask again.',
    'No puedo saber cómo terminó {job}: revísalo allí antes de pedirlo de nuevo.',
    'Não consigo saber como {job} terminou: confira lá antes de pedir de novo.',
    'Ich kann nicht herausfinden, wie {job} ausging: Sieh dort nach, bevor du neu fragst.',
  ),
  withheld: phrase(
    'You can no longer use {connector}, so I cannot tell you how {operation} ended.',
    'Ya no puedes usar {connector}, así que no puedo decirte cómo terminó {operation}.',
    'Você não pode mais usar {connector}, então não posso dizer como {operation} terminou.',
    'Du kannst {connector} nicht mehr nutzen, daher kann ich nicht sagen, wie {operation} ausging.',
  ),
};
