import { type Phrase, phrase } from '../../core/i18n/phrase.js';

export const TEXTS = {
  tokenEnding: phrase(
    'The WhatsApp access token expires on {when}. From then on, no reply goes out.',
    'El token de acceso de WhatsApp caduca el {when}. Desde entonces no saldrá ninguna respuesta.',
    'O token de acesso do WhatsApp expira em {when}. A partir daí, nenhuma resposta sai.',
    'Das Zugriffstoken für WhatsApp läuft am {when} ab. Danach geht keine Antwort mehr hinaus.',
  ),
  tokenEnded: phrase(
    'The WhatsApp access token has expired or was withdrawn. Replies wait until there is a new one.',
    'El token de acceso de WhatsApp caducó o fue revocado. Las respuestas esperan a que haya uno nuevo.',
    'O token de acesso do WhatsApp expirou ou foi revogado. As respostas aguardam um novo.',
    'Das Zugriffstoken für WhatsApp ist abgelaufen oder widerrufen. Antworten warten auf ein neues.',
  ),
  replaceToken: phrase(
    'In Meta Business Settings → System users, generate a token that never expires. Give it to `kontor init`, and restart Kontor.',
    'En la configuración del negocio de Meta → Usuarios del sistema, genera un token que no caduque. Dáselo a `kontor init` y reinicia Kontor.',
    'Nas configurações do negócio da Meta → Usuários do sistema, gere um token que nunca expire. Informe-o ao `kontor init` e reinicie o Kontor.',
    'Erzeuge in Metas Unternehmenseinstellungen → Systemnutzer ein Token ohne Ablauf. Gib es bei `kontor init` an, und starte Kontor neu.',
  ),
  allowance: phrase(
    '{used} replies went out on WhatsApp in {month}, and {free} a month are free. Meta bills the rest, and without a payment method it stops delivering them.',
    'En {month} salieron {used} respuestas por WhatsApp, y {free} al mes son gratis. Meta cobra el resto y, sin un método de pago, deja de entregarlas.',
    'Em {month} saíram {used} respostas pelo WhatsApp, e {free} por mês são grátis. A Meta cobra o restante e, sem forma de pagamento, deixa de entregá-las.',
    'Im {month} gingen {used} Antworten über WhatsApp hinaus, {free} im Monat sind kostenlos. Den Rest berechnet Meta, und ohne Zahlungsmethode stellt es ihn nicht zu.',
  ),
  addPayment: phrase(
    'See that the WhatsApp account has a payment method, at business.facebook.com under Billing & payments.',
    'Comprueba que la cuenta de WhatsApp tenga un método de pago, en business.facebook.com, en Facturación y pagos.',
    'Confira se a conta do WhatsApp tem uma forma de pagamento, em business.facebook.com, em Cobrança e pagamentos.',
    'Prüfe auf business.facebook.com unter Abrechnung und Zahlungen, ob das WhatsApp-Konto eine Zahlungsmethode hat.',
  ),
  businessBudget: phrase(
    'The business has used {spent} of its {budget} model budget for {day}. At the limit, only commands work until midnight.',
    'El negocio ha usado {spent} de su presupuesto de {budget} para el modelo del {day}. Al llegar al límite, solo funcionan los comandos hasta medianoche.',
    'A empresa usou {spent} do orçamento de {budget} para o modelo em {day}. No limite, só os comandos funcionam até a meia-noite.',
    'Die Firma hat am {day} {spent} ihres Modellbudgets von {budget} verbraucht. An der Grenze gehen bis Mitternacht nur noch Befehle.',
  ),
  raiseBusinessBudget: phrase(
    'To allow more, raise DAILY_BUDGET and restart Kontor.',
    'Para permitir más, sube DAILY_BUDGET y reinicia Kontor.',
    'Para permitir mais, aumente DAILY_BUDGET e reinicie o Kontor.',
    'Für mehr erhöhe DAILY_BUDGET und starte Kontor neu.',
  ),
  userBudget: phrase(
    '{name} has used {spent} of their {budget} model budget for {day}. At the limit, only commands work for them until midnight.',
    '{name} ha usado {spent} de su presupuesto de {budget} para el modelo del {day}. Al llegar al límite, solo le funcionan los comandos hasta medianoche.',
    '{name} usou {spent} do orçamento de {budget} para o modelo em {day}. No limite, só poderá usar comandos até a meia-noite.',
    '{name} hat am {day} {spent} des eigenen Modellbudgets von {budget} verbraucht. An der Grenze gehen bis Mitternacht nur noch Befehle.',
  ),
  raiseUserBudget: phrase(
    'To allow more, raise their daily budget in chat or in the console.',
    'Para permitir más, sube su presupuesto diario en el chat o en la consola.',
    'Para permitir mais, aumente o orçamento diário dessa pessoa no chat ou no console.',
    'Für mehr erhöhe das Tagesbudget der Person im Chat oder in der Konsole.',
  ),
  modelClosing: phrase(
    'The model {model} has the shutdown date {day}, and Kontor has none to use after it.',
    'El modelo {model} tiene como fecha de cierre el {day}, y Kontor no tiene otro para después.',
    'O modelo {model} tem encerramento marcado para {day}, e o Kontor não tem outro para depois.',
    'Das Modell {model} hat das Abschaltdatum {day}, und Kontor hat keines für danach.',
  ),
  replaceModel: phrase(
    'Set {setting} to a current model, and restart Kontor.',
    'Pon un modelo actual en {setting} y reinicia Kontor.',
    'Defina um modelo atual em {setting} e reinicie o Kontor.',
    'Trag in {setting} ein aktuelles Modell ein, und starte Kontor neu.',
  ),
};

/** Meta files a template that does not speak of the person's own affairs under marketing. */
export const TEMPLATE_BODY: Phrase = phrase(
  'There is an update on your records in Kontor. Reply to this message to read it.',
  'Hay una novedad sobre tus registros en Kontor. Responde a este mensaje para leerla.',
  'Há uma atualização sobre os seus registros no Kontor. Responda a esta mensagem para lê-la.',
  'Zu deinen Einträgen in Kontor gibt es eine Mitteilung. Antworte auf diese Nachricht, um sie zu lesen.',
);
