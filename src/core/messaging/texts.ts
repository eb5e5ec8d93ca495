import { phrase } from '../i18n/phrase.js';

export const TEXTS = {
  choose: phrase('Choose', 'Elegir', 'Escolher', 'Auswählen'),
  unreadable: phrase(
    'I can’t read that kind of message. Please type it, or send a voice note.',
    'No puedo leer ese tipo de mensaje. Escríbelo o envía una nota de voz.',
    'Não consigo ler esse tipo de mensagem. Escreva ou envie um áudio.',
    'Diese Art von Nachricht kann ich nicht lesen. Schreib es bitte, oder sende eine Sprachnachricht.',
  ),
  noVoice: phrase(
    'I am not set up to listen to voice notes. Please type it, for example /expense 12.50 lunch.',
    'No estoy configurado para escuchar notas de voz. Escríbelo, por ejemplo /expense 12,50 comida.',
    'Não estou configurado para ouvir áudios. Escreva, por exemplo /expense 12,50 almoço.',
    'Für Sprachnachrichten bin ich nicht eingerichtet. Schreib es bitte, etwa /expense 12,50 Mittagessen.',
  ),
  silence: phrase(
    'I heard no words in that recording. Please try again, or type it.',
    'No oí ninguna palabra en esa grabación. Inténtalo de nuevo o escríbelo.',
    'Não ouvi nenhuma palavra nessa gravação. Tente de novo ou escreva.',
    'In der Aufnahme habe ich keine Worte gehört. Versuch es noch einmal, oder schreib es.',
  ),
  audioTooLarge: phrase(
    'That recording is too large: the limit is 25 MB. Please send a shorter one.',
    'Esa grabación es demasiado grande: el límite es 25 MB. Envía una más corta.',
    'Essa gravação é grande demais: o limite é 25 MB. Envie uma mais curta.',
    'Die Aufnahme ist zu groß: Die Grenze sind 25 MB. Sende bitte eine kürzere.',
  ),
  fileTooLarge: phrase(
    'That file is too large: the limit is {limit} MB.',
    'Ese archivo es demasiado grande: el límite es {limit} MB.',
    'Esse arquivo é grande demais: o limite é {limit} MB.',
    'Die Datei ist zu groß: Die Grenze sind {limit} MB.',
  ),
  manyContacts: phrase(
    'I take {limit} contacts at a time. Please send the rest again.',
    'Acepto {limit} contactos a la vez. Envía el resto de nuevo.',
    'Aceito {limit} contatos por vez. Envie o restante de novo.',
    'Ich nehme {limit} Kontakte auf einmal. Sende den Rest bitte noch einmal.',
  ),
  noDownload: phrase(
    'I could not fetch that from WhatsApp. Please send it again.',
    'No pude descargarlo de WhatsApp. Envíalo de nuevo.',
    'Não consegui baixar isso do WhatsApp. Envie de novo.',
    'Ich konnte das nicht von WhatsApp laden. Sende es bitte noch einmal.',
  ),
  badAudio: phrase(
    'I cannot play that audio format. Please record a voice note in WhatsApp, or type it.',
    'No puedo reproducir ese formato de audio. Graba una nota de voz en WhatsApp o escríbelo.',
    'Não consigo tocar esse formato de áudio. Grave um áudio no WhatsApp ou escreva.',
    'Dieses Audioformat kann ich nicht abspielen. Nimm bitte eine Sprachnachricht in WhatsApp auf, oder schreib es.',
  ),
  failed: phrase(
    '⚠️ Something went wrong, and I could not finish your message. Anything done is shown above. I have kept it, and an admin can run it again.',
    '⚠️ Algo salió mal y no pude terminar tu mensaje. Lo que se haya hecho aparece arriba. Lo conservé, y un administrador puede volver a ejecutarlo.',
    '⚠️ Algo deu errado e não consegui concluir sua mensagem. O que tiver sido feito aparece acima. Eu a guardei, e um administrador pode executá-la de novo.',
    '⚠️ Etwas ist schiefgegangen, ich konnte deine Nachricht nicht abschließen. Was erledigt wurde, steht oben. Sie ist aufbewahrt, ein Admin kann sie erneut ausführen.',
  ),
  parked: {
    outage: phrase(
      '⏳ I cannot get to this right now. I have kept it and will answer as soon as I can, so do not send it again. Commands still work: /help',
      '⏳ Ahora no puedo atender esto. Lo conservo y responderé en cuanto pueda, así que no lo reenvíes. Los comandos siguen funcionando: /help',
      '⏳ Não consigo cuidar disso agora. Guardei e respondo assim que puder, então não reenvie. Os comandos continuam funcionando: /help',
      '⏳ Dazu komme ich gerade nicht. Ich habe es aufbewahrt und antworte, sobald es geht, sende es also nicht erneut. Befehle gehen weiter: /help',
    ),
    budget: phrase(
      '⏳ Today’s budget for the assistant is used up. I have kept this and will answer tomorrow, or once an admin raises it. Commands still work: /help',
      '⏳ Se agotó el presupuesto de hoy del asistente. Conservo esto y responderé mañana o cuando un administrador lo suba. Los comandos siguen funcionando: /help',
      '⏳ O orçamento de hoje do assistente acabou. Guardei isto e respondo amanhã ou quando um administrador aumentá-lo. Os comandos continuam funcionando: /help',
      '⏳ Das heutige Budget des Assistenten ist aufgebraucht. Ich antworte morgen, oder sobald ein Admin es erhöht. Befehle gehen weiter: /help',
    ),
    rate: phrase(
      '⏳ That is a lot at once. I have kept every message and will work through them in order.',
      '⏳ Son muchos a la vez. Conservo todos los mensajes y los atenderé en orden.',
      '⏳ São muitas de uma vez. Guardei todas as mensagens e vou atendê-las em ordem.',
      '⏳ Das ist viel auf einmal. Ich habe jede Nachricht aufbewahrt und arbeite sie der Reihe nach ab.',
    ),
  },
};
