// What a person may read about the books with no model in between.
import { phrase } from '../i18n/phrase.js';

export const TEXTS = {
  whichOne: phrase(
    '{what}: which one do you mean?',
    '{what}: ¿a cuál te refieres?',
    '{what}: a qual você se refere?',
    '{what}: Was meinst du?',
  ),
  readOnly: phrase(
    'Your role can read “{table}” but not change it.',
    'Tu rol puede leer «{table}», pero no modificarlo.',
    'Seu perfil pode ler “{table}”, mas não alterar.',
    'Deine Rolle darf „{table}“ lesen, aber nicht ändern.',
  ),
  attached: phrase(
    '“{table}” belongs to another system, and is read-only here.',
    '«{table}» pertenece a otro sistema y aquí es de solo lectura.',
    '“{table}” pertence a outro sistema e aqui é somente leitura.',
    '„{table}“ gehört zu einem anderen System und ist hier nur lesbar.',
  ),
  noRecord: phrase(
    '{record} does not exist, or is not yours to change.',
    '{record} no existe o no puedes modificarlo.',
    '{record} não existe ou você não pode alterá-lo.',
    '{record} gibt es nicht, oder du darfst den Eintrag nicht ändern.',
  ),
  taken: phrase(
    'Another record already has this value in “{column}”.',
    'Otro registro ya tiene ese valor en «{column}».',
    'Outro registro já tem esse valor em “{column}”.',
    'Ein anderer Eintrag hat diesen Wert in „{column}“ schon.',
  ),
  inUse: phrase(
    'Other records refer to this one, so it cannot be removed.',
    'Otros registros hacen referencia a este, así que no se puede eliminar.',
    'Outros registros fazem referência a este, por isso ele não pode ser excluído.',
    'Andere Einträge verweisen auf diesen, daher kann er nicht entfernt werden.',
  ),
  targetGone: phrase(
    'It refers to a record that no longer exists.',
    'Hace referencia a un registro que ya no existe.',
    'Ele faz referência a um registro que não existe mais.',
    'Er verweist auf einen Eintrag, den es nicht mehr gibt.',
  ),
  tooManyDigits: phrase(
    '{amount} has too many decimals: {currency} has {digits}.',
    '{amount} tiene demasiados decimales: {currency} tiene {digits}.',
    '{amount} tem casas decimais demais: {currency} tem {digits}.',
    '{amount} hat zu viele Nachkommastellen: {currency} hat {digits}.',
  ),
  nothingToUndo: phrase(
    'There is nothing of yours to undo.',
    'No hay nada tuyo que deshacer.',
    'Não há nada seu para desfazer.',
    'Es gibt nichts von dir, das sich rückgängig machen lässt.',
  ),
  notUndoable: phrase(
    'Your last change was not to a record or table, so I cannot undo it. For an earlier one, tap Undo under it.',
    'Tu último cambio no fue en un registro ni en una tabla, así que no puedo deshacerlo. Para uno anterior, toca Deshacer debajo de él.',
    'Sua última alteração não foi em um registro nem em uma tabela, então não posso desfazê-la. Para uma anterior, toque em Desfazer abaixo dela.',
    'Deine letzte Änderung betraf weder Eintrag noch Tabelle, daher geht das nicht. Für eine frühere tippe darunter auf Rückgängig.',
  ),
  alreadyUndone: phrase(
    'That has already been undone.',
    'Eso ya se deshizo.',
    'Isso já foi desfeito.',
    'Das wurde schon rückgängig gemacht.',
  ),
  changedSince: phrase(
    'I cannot undo that: {record} has been changed since. Undo the later change first.',
    'No puedo deshacerlo: {record} cambió después. Deshaz primero el cambio posterior.',
    'Não posso desfazer: {record} foi alterado depois. Desfaça primeiro a alteração posterior.',
    'Das geht nicht: {record} wurde seitdem geändert. Mach zuerst die spätere Änderung rückgängig.',
  ),
  goneSince: phrase(
    'I cannot undo that: {record} has been deleted since, or is no longer yours to change.',
    'No puedo deshacerlo: {record} se eliminó después o ya no puedes modificarlo.',
    'Não posso desfazer: {record} foi excluído depois ou você não pode mais alterá-lo.',
    'Das geht nicht: {record} wurde seitdem gelöscht, oder du darfst den Eintrag nicht mehr ändern.',
  ),
};
