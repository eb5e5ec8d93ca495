// What each module in src exports at run time, read without running it.
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import ts from 'typescript';
import { ROOT } from './run.js';

export interface Exports {
  own: string[];
  reexported: string[];
}

/** By the module's path under src/, without its extension. */
export function readSourceExports(): Map<string, Exports> {
  const files = readdirSync(join(ROOT, 'src'), { recursive: true, encoding: 'utf8' });
  return new Map(
    files
      .filter((file) => /\.[jt]s$/.test(file))
      .map((file) => {
        const text = readFileSync(join(ROOT, 'src', file), 'utf8');
        const { statements } = ts.createSourceFile(file, text, ts.ScriptTarget.Latest);
        const exports = { own: statements.flatMap(declaredBy), reexported: statements.flatMap(listedBy) };
        return [file.replaceAll('\\', '/').slice(0, -3), exports];
      }),
  );
}

function declaredBy(statement: ts.Statement): string[] {
  const has = (kind: ts.SyntaxKind): boolean =>
    ts.canHaveModifiers(statement) && Boolean(ts.getModifiers(statement)?.some((each) => each.kind === kind));
  if (ts.isInterfaceDeclaration(statement)) return [];
  if (ts.isExportAssignment(statement) || has(ts.SyntaxKind.DefaultKeyword)) return ['default'];
  if (!has(ts.SyntaxKind.ExportKeyword)) return [];
  if (ts.isVariableStatement(statement)) return statement.declarationList.declarations.flatMap(boundBy);
  const isValue = ts.isFunctionDeclaration(statement) || ts.isClassDeclaration(statement);
  return isValue && statement.name ? [statement.name.text] : [];
}

function boundBy(node: ts.VariableDeclaration | ts.ArrayBindingElement): string[] {
  if (ts.isOmittedExpression(node)) return [];
  return ts.isIdentifier(node.name) ? [node.name.text] : node.name.elements.flatMap(boundBy);
}

function listedBy(statement: ts.Statement): string[] {
  if (!ts.isExportDeclaration(statement) || statement.isTypeOnly || !statement.exportClause) return [];
  const clause = statement.exportClause;
  const values = ts.isNamedExports(clause) ? clause.elements.filter(({ isTypeOnly }) => !isTypeOnly) : [clause];
  return values.map(({ name }) => name.text);
}
