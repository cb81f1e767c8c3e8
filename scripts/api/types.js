// The declarations that can be reached from each package's public entry points, without comments and in order of name.
import fs from 'node:fs';
import path from 'node:path';
import ts from 'typescript';
import { root } from '../workspace.js';

const PACKAGES = path.join(root, 'packages');

function packageOf(source) {
  const [name, folder] = path.relative(PACKAGES, source.fileName).split(path.sep);
  return folder === 'src' ? name : undefined;
}

/** An entry point that differs by platform counts once for each. */
function publicEntries(name) {
  const { exports = {} } = JSON.parse(fs.readFileSync(path.join(PACKAGES, name, 'package.json'), 'utf8'));
  return Object.entries(exports)
    .filter(([entry]) => entry !== './internal')
    .flatMap(([entry, { 'huygens-source': sources }]) =>
      Object.entries(typeof sources === 'string' ? { default: sources } : sources).map(([platform, file]) => ({
        owner: name,
        title: `@huygens/${name}${entry.slice(1)}${platform === 'default' ? '' : `, under ${platform}`}`,
        file: path.join(PACKAGES, name, file),
      })),
    );
}

/** A program in which each source file is replaced by its declarations, so that inferred types are written out. */
function declaredProgram(files) {
  const config = {
    extends: './tsconfig.json',
    compilerOptions: { noEmit: false, noCheck: true, declaration: true, emitDeclarationOnly: true },
  };
  const { options } = ts.parseJsonConfigFileContent(config, ts.sys, root);
  const sources = ts.createProgram(files, options);
  const host = ts.createCompilerHost(options);
  host.getSourceFile = (file, language) => {
    const source = sources.getSourceFile(file);
    if (!source || !packageOf(source)) return source;
    let text;
    const { diagnostics } = sources.emit(source, (_, declarations) => (text = declarations));
    if (text === undefined) throw new Error(ts.formatDiagnostics(diagnostics, host));
    return ts.createSourceFile(file, text, language, true);
  };
  return ts.createProgram(files, options, host);
}

function isHidden(member) {
  const isPrivate = ts.getCombinedModifierFlags(member) & ts.ModifierFlags.Private;
  return !ts.isConstructorDeclaration(member) && (isPrivate || (member.name && ts.isPrivateIdentifier(member.name)));
}

/** It leaves out what a user cannot see: private members, and the file that a type stands in. */
function textOf(statement) {
  const substituteNode = (_, node) => {
    if (!ts.isClassDeclaration(node)) return node;
    const members = node.members.filter((member) => !isHidden(member));
    return ts.factory.createClassDeclaration(
      node.modifiers,
      node.name,
      node.typeParameters,
      node.heritageClauses,
      members,
    );
  };
  return ts
    .createPrinter({ removeComments: true, newLine: ts.NewLineKind.LineFeed }, { substituteNode })
    .printNode(ts.EmitHint.Unspecified, statement, statement.getSourceFile())
    .replace(/^(export )?(declare )?/, '')
    .replace(/import\("[^"]*"\)\./g, '');
}

/** The statements of our own packages that declare a symbol at the top of a file. */
function statementsOf(checker, symbol) {
  const target = symbol.flags & ts.SymbolFlags.Alias ? checker.getAliasedSymbol(symbol) : symbol;
  return (target.declarations ?? [])
    .map((node) => (ts.isVariableDeclaration(node) ? node.parent.parent : node))
    .filter((node) => !ts.isModuleDeclaration(node))
    .filter(({ parent }) => parent && ts.isSourceFile(parent) && packageOf(parent));
}

/** The given statements and all that they name, short of those that are `elsewhere`. */
function reachedFrom(checker, statements, elsewhere) {
  const reached = new Set(statements);
  const visit = (node) => {
    const symbol = ts.isIdentifier(node) && checker.getSymbolAtLocation(node);
    for (const statement of symbol ? statementsOf(checker, symbol) : []) {
      if (!elsewhere.has(statement)) reached.add(statement);
    }
    ts.forEachChild(node, visit);
  };
  for (const statement of reached) visit(statement);
  return [...reached];
}

/** By the name of the package. */
export function exportedTypes() {
  const entries = fs.readdirSync(PACKAGES).sort().flatMap(publicEntries);
  const program = declaredProgram(entries.map(({ file }) => file));
  const checker = program.getTypeChecker();
  const exportsOf = ({ file }) => checker.getExportsOfModule(checker.getSymbolAtLocation(program.getSourceFile(file)));
  const declaredBy = (entry) => exportsOf(entry).flatMap((symbol) => statementsOf(checker, symbol));

  const snapshotOf = (name) => {
    const own = entries.filter(({ owner }) => owner === name);
    const lists = own.map((entry) => {
      const names = exportsOf(entry).map((symbol) => `    ${symbol.name},\n`);
      return `// ${entry.title}\nexport {\n${names.sort().join('')}};`;
    });
    const augmentations = program
      .getSourceFiles()
      .filter((source) => packageOf(source) === name)
      .flatMap(({ statements }) => statements.filter(ts.isModuleDeclaration));
    const elsewhere = new Set(entries.filter(({ owner }) => owner !== name).flatMap(declaredBy));
    const texts = reachedFrom(checker, [...own.flatMap(declaredBy), ...augmentations], elsewhere).map(textOf);
    const byName = (text) => text.replace(/^(abstract )?\w+ /, '');
    const sorted = [...new Set(texts)].sort((one, other) => (byName(one) < byName(other) ? -1 : 1));
    return `${[...lists, ...sorted].join('\n\n')}\n`;
  };
  return new Map([...new Set(entries.map(({ owner }) => owner))].map((name) => [name, snapshotOf(name)]));
}
