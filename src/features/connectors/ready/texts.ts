import { phrase } from '../../../core/i18n/phrase.js';

export const TEXTS = {
  assumed: phrase(
    'Not checked: {numbers} came neither from you nor from your records.',
    'Sin comprobar: {numbers} no viene de ti ni de tus registros.',
    'Não conferido: {numbers} não veio de você nem dos seus registros.',
    'Nicht geprüft: {numbers} stammt weder von dir noch aus deinen Einträgen.',
  ),
  noRate: phrase(
    'There is no exchange rate from {from} to {to} for {day}.',
    'No hay tipo de cambio de {from} a {to} para el {day}.',
    'Não há câmbio de {from} para {to} em {day}.',
    'Es gibt keinen Wechselkurs von {from} zu {to} für den {day}.',
  ),
  web_search: phrase(
    'From the web. Its figures are not checked.',
    'De la web. Sus cifras no están comprobadas.',
    'Da web. Os números não foram conferidos.',
    'Aus dem Web. Die Zahlen sind nicht geprüft.',
  ),
  code_interpreter: phrase(
    'From code that the model wrote. Its figures are not checked.',
    'De código escrito por el modelo. Sus cifras no están comprobadas.',
    'De código escrito pelo modelo. Os números não foram conferidos.',
    'Aus Code, den das Modell geschrieben hat. Die Zahlen sind nicht geprüft.',
  ),
  file_search: phrase(
    'From your files, as the model read them. Its figures are not checked.',
    'De tus archivos, según los leyó el modelo. Sus cifras no están comprobadas.',
    'Dos seus arquivos, como o modelo os leu. Os números não foram conferidos.',
    'Aus deinen Dateien, wie das Modell sie gelesen hat. Die Zahlen sind nicht geprüft.',
  ),
  image_generation: phrase(
    'Drawn by a model. Any figure in it is not checked.',
    'Dibujado por un modelo. Sus cifras no están comprobadas.',
    'Desenhado por um modelo. Os números não foram conferidos.',
    'Von einem Modell gezeichnet. Zahlen darin sind nicht geprüft.',
  ),
  sources: phrase('Sources:', 'Fuentes:', 'Fontes:', 'Quellen:'),
  noSource: phrase(
    'No source was given.',
    'No se indicó ninguna fuente.',
    'Nenhuma fonte foi indicada.',
    'Es wurde keine Quelle genannt.',
  ),
  incomplete: phrase(
    'Part of the result is missing.',
    'Falta una parte del resultado.',
    'Falta uma parte do resultado.',
    'Ein Teil des Ergebnisses fehlt.',
  ),
  notHosted: phrase(
    "The model's server did not run {tool}. An admin can check that it has this tool.",
    'El servidor del modelo no ejecutó {tool}. Un administrador puede comprobar si tiene esta herramienta.',
    'O servidor do modelo não executou {tool}. Um administrador pode verificar se ele tem essa ferramenta.',
    'Der Server des Modells hat {tool} nicht ausgeführt. Ein Admin kann prüfen, ob er dieses Werkzeug hat.',
  ),
};
