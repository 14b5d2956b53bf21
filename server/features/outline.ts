import { type DocumentSymbol, SymbolKind } from 'vscode-languageserver';
import type { Range } from '../../core/diagnostics';
import { writeLabel } from '../../core/language/syntax/labels';
import type { Declaration, Name } from '../../core/language/syntax/tree';
import { toRange } from '../positions';
import type { Snapshot } from '../snapshot';

const MOST_SYMBOLS = 2000;

const KINDS = {
  param: SymbolKind.Constant,
  let: SymbolKind.Constant,
  var: SymbolKind.Variable,
  event: SymbolKind.Event,
  map: SymbolKind.Function,
  reward: SymbolKind.Property,
};

function symbol(name: string, kind: SymbolKind, range: Range, selection = range): DocumentSymbol {
  return { name, kind, range: toRange(range), selectionRange: toRange(selection) };
}

function labelSymbol({ name, range }: Name, whole = range): DocumentSymbol {
  return symbol(name.trim() ? name : writeLabel(name), SymbolKind.EnumMember, whole, range);
}

export function outline(snapshot: Snapshot): DocumentSymbol[] {
  const declarations = snapshot.syntax?.tree.declarations ?? [];
  return declarations.slice(0, MOST_SYMBOLS).flatMap((declaration) => symbolOf(snapshot, declaration) ?? []);
}

function symbolOf(snapshot: Snapshot, declaration: Declaration): DocumentSymbol | undefined {
  const { kind, range, keyword } = declaration;
  if ('name' in declaration) {
    const { name } = declaration;
    if (name.name === '') return undefined;
    const isFunction = declaration.kind === 'let' && declaration.parameters;
    return {
      ...symbol(name.name, isFunction ? SymbolKind.Function : KINDS[declaration.kind], range, name.range),
      detail: kind,
    };
  }
  switch (declaration.kind) {
    case 'header':
      return undefined;
    case 'states':
    case 'alphabet':
      return {
        ...symbol(kind, SymbolKind.Enum, range, keyword),
        children: declaration.labels.slice(0, MOST_SYMBOLS).map((label) => labelSymbol(label)),
      };
    case 'matrix': {
      const children = declaration.rows.flatMap((row) =>
        row.label ? labelSymbol(row.label, row.range) : [],
      );
      return { ...symbol(kind, SymbolKind.Array, range, keyword), children };
    }
    case 'transition':
      return symbol(
        `${writeLabel(declaration.from.name)} -> ${writeLabel(declaration.to.name)}`,
        SymbolKind.Operator,
        range,
        keyword,
      );
    case 'run':
      return symbol(`run ${declaration.command.name}`, SymbolKind.Method, range, keyword);
    case 'context':
      return symbol(snapshot.textOf(range).replace(/\s*:[^:]*$/, ''), SymbolKind.Key, range, keyword);
    default:
      return symbol(kind, SymbolKind.Key, range, keyword);
  }
}
