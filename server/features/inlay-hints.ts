import type { InlayHint, Range as Viewport } from 'vscode-languageserver';
import type { Range } from '../../core/diagnostics';
import { childrenOf, declarationsOf, type Node } from '../../core/language/syntax/tree';
import { counted } from '../../core/text';
import type { Facts } from '../checking/messages';
import { toRange } from '../positions';
import type { Snapshot } from '../snapshot';
import { showNumber } from './numbers';

function hintAfter(range: Range, label: string, tooltip?: string): InlayHint {
  return {
    position: toRange(range).end,
    label,
    paddingLeft: true,
    paddingRight: true,
    ...(tooltip && { tooltip }),
  };
}

export function inlayHints(snapshot: Snapshot, viewport: Viewport, exactAnswers: boolean): InlayHint[] {
  const { syntax, facts } = snapshot;
  const plain = new Set(
    (syntax ? declarationsOf(syntax.tree, 'param', 'let') : []).flatMap(({ value }) =>
      isLiteral(value) ? keyOf(value.range) : [],
    ),
  );
  const hints = [
    ...snapshot.values.flatMap((number) =>
      plain.has(keyOf(number.range)) ? [] : hintAfter(number.range, `= ${showNumber(number)}`),
    ),
    ...(facts && exactAnswers ? answerHints(snapshot, facts) : []),
  ];
  return hints.filter(({ position: { line } }) => line >= viewport.start.line && line <= viewport.end.line);
}

function keyOf({ line, column }: Range): string {
  return `${line}:${column}`;
}

/** A hint would only repeat it. */
function isLiteral(node: Node): boolean {
  if (node.kind === 'unary') return childrenOf(node).every(isLiteral);
  return node.kind === 'number' || (node.kind === 'name' && ['true', 'false', 'inf'].includes(node.name));
}

/** Other formats give the place of a name, not of its statement, so their hints go at the end of the line. */
function wholeLine(snapshot: Snapshot, range: Range): Range {
  const [text] = snapshot
    .textOf({ line: range.endLine, column: 1, endLine: range.endLine + 1, endColumn: 1 })
    .split(/[\r\n]/);
  return { ...range, endColumn: text.length + 1 };
}

function answerHints(snapshot: Snapshot, facts: Facts): InlayHint[] {
  const tree = snapshot.syntax?.tree;
  const placeOf = (range: Range) => (tree ? range : wholeLine(snapshot, range));
  const { header, stateCount, states, rewards, structure } = facts;
  const origin = structure.closedClasses > 1 ? ', from the initial state' : '';
  const statements = new Map(
    (tree ? declarationsOf(tree, 'reward') : []).map(({ name, range }) => [name.name, range]),
  );
  const rewardsOnLine = new Map<number, number>();
  for (const { range } of rewards)
    rewardsOnLine.set(range.endLine, (rewardsOnLine.get(range.endLine) ?? 0) + 1);
  return [
    ...(states.length === 0
      ? [hintAfter(placeOf(header), counted(stateCount, 'state'), 'The states that can be reached')]
      : []),
    ...states.flatMap(({ name, range, probability }) =>
      probability
        ? hintAfter(
            placeOf(range),
            `π(${oneLine(name)}) = ${showNumber(probability)}`,
            `Exact long-run probability${origin}`,
          )
        : [],
    ),
    ...rewards.map(({ name, range, isSet, mean }) => {
      const noun = isSet ? 'probability' : 'mean';
      const sharesLine = !tree && rewardsOnLine.get(range.endLine) !== 1;
      return hintAfter(
        statements.get(name) ?? placeOf(range),
        `${noun}${sharesLine ? ` of ${oneLine(name)}` : ''} = ${showNumber(mean)}`,
        `Exact long-run ${noun}${origin}`,
      );
    }),
  ];
}

function oneLine(name: string): string {
  const text = name.replace(/\s+/g, ' ');
  return text.length > 16 ? `${text.slice(0, 15)}…` : text;
}
