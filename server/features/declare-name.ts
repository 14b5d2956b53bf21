import type { Fix, Range } from '../../core/diagnostics';
import { formOf } from '../../core/language/lowering/model';
import { type Declaration, declarationsOf } from '../../core/language/syntax/tree';
import { toRange } from '../positions';
import type { Snapshot } from '../snapshot';
import { linesAfter } from './insertion';

/** Declares the unknown name at `range`, beside the others of its kind. */
export function declareName(snapshot: Snapshot, range: Range): Fix[] {
  const { syntax } = snapshot;
  const use = syntax?.occurrenceAt(toRange(range).start);
  if (!syntax || !use || use.entity) return [];
  const { name, role, within } = use;
  const declare = (noun: string, line: string, ...neighbours: Declaration['kind'][]): Fix[] => {
    const anchor = [...neighbours, 'header' as const]
      .map((kind) => declarationsOf(syntax.tree, kind).at(-1))
      .find(Boolean);
    if (!anchor) return [];
    const lines = anchor.kind === neighbours[0] ? [line] : ['', line];
    return [{ title: `Declare ${noun} '${name}'`, edits: [linesAfter(snapshot, anchor, lines)] }];
  };
  const isRead = role === 'value' && ['event', 'reward', 'let', 'constraint'].includes(within.kind);
  const mayBeVariable =
    role === 'assigned' || (isRead && formOf(syntax.tree.declarations, undefined) === 'events');
  return [
    ...(role === 'value' ? declare('the param', `param ${name} = 1`, 'param') : []),
    ...(mayBeVariable ? declare('the variable', `var ${name} : 0..9 = 0`, 'var', 'param') : []),
  ];
}
