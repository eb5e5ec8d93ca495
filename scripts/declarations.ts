// Type declarations for the package's root, and for nothing that the root does not lead to.
import { dirname, join, relative, resolve } from 'node:path';
import ts from 'typescript';
import { ROOT } from './run.js';

const SOURCE = join(ROOT, 'src');

export interface Declarations {
  /** The text of each, by its path under dist/. */
  files: Map<string, string>;
  /** What the compiler could not declare. */
  problems: string[];
}

export function declareRoot(): Declarations {
  const { config } = ts.readConfigFile(join(ROOT, 'tsconfig.json'), ts.sys.readFile);
  const { fileNames, options } = ts.parseJsonConfigFileContent(config, ts.sys, ROOT);
  const root = join(SOURCE, 'index.ts');
  // The root imports no feature, so what features add to its contexts has to be sought.
  const augmenting = fileNames.filter((file) =>
    /^declare module '[./]+core\/feature-hooks/m.test(ts.sys.readFile(file) ?? ''),
  );
  const program = ts.createProgram([root, ...augmenting], { ...options, declaration: true, noCheck: true });
  const { files, problems }: Declarations = { files: new Map(), problems: [] };
  const wanted = new Set([root]);

  function add(file: string, text: string): void {
    files.set(pathOf(file, '.d.ts'), text);
    for (const { fileName } of ts.preProcessFile(text).importedFiles) {
      if (/^\..*\.js$/.test(fileName)) wanted.add(resolve(dirname(file), fileName.replace(/\.js$/, '.ts')));
    }
  }

  let augmentations = '';
  for (const source of augmenting.flatMap((file) => program.getSourceFile(file) ?? [])) {
    const file = source.fileName.replace(/\.ts$/, '.augment.ts');
    add(file, augmentationsIn(source));
    augmentations += `import './${pathOf(file, '.js')}';\n`;
  }
  for (const file of wanted) {
    const source = program.getSourceFile(file);
    const emitted = source && program.emit(source, (_name, text) => add(file, text), undefined, true);
    if (!emitted || emitted.emitSkipped) {
      const reasons = emitted?.diagnostics.map(({ messageText }) => ts.flattenDiagnosticMessageText(messageText, ' '));
      problems.push(`No declarations for src/${pathOf(file, '.ts')}. ${reasons?.join(' ') ?? ''}`);
    }
  }
  files.set('index.d.ts', augmentations + files.get('index.d.ts'));
  return { files, problems };
}

/** A file's `declare module` blocks with the imports that they use. The rest would bring Express's types along. */
function augmentationsIn(source: ts.SourceFile): string {
  const blocks = source.statements.filter(ts.isModuleDeclaration).map((block) => block.getText(source));
  const words = new Set(blocks.join(' ').match(/\w+/g));
  const imports = source.statements
    .filter(ts.isImportDeclaration)
    .filter(({ importClause }) => {
      const bindings = importClause?.namedBindings;
      return bindings && ts.isNamedImports(bindings) && bindings.elements.some(({ name }) => words.has(name.text));
    })
    .map((statement) => statement.getText(source));
  return [...imports, ...blocks, 'export {};\n'].join('\n');
}

function pathOf(file: string, extension: string): string {
  return relative(SOURCE, file).replaceAll('\\', '/').replace(/\.ts$/, extension);
}
