import { type CodeLens, Range } from 'vscode-languageserver';
import { declarationsOf } from '../../core/language/syntax/tree';
import { toRange } from '../positions';
import type { Snapshot } from '../snapshot';

const HEADER_LENSES = [
  ['Solve', 'markov.solve'],
  ['Perfect Simulation', 'markov.perfect'],
  ['Regenerative', 'markov.regenerative'],
  ['Simulate', 'markov.simulate'],
  ['Compare Couplings', 'markov.coupling'],
  ['Preview', 'markov.openPreview'],
];

export function codeLenses({ document: { uri }, syntax }: Snapshot): CodeLens[] {
  const header = syntax && declarationsOf(syntax.tree, 'header').at(0);
  if (syntax && !header) return [];
  const range = header ? toRange(header.range) : Range.create(0, 0, 0, 0);
  const runLines = syntax ? declarationsOf(syntax.tree, 'run').filter(({ broken }) => !broken) : [];
  return [
    ...HEADER_LENSES.map(([title, command]) => ({ range, command: { title, command, arguments: [uri] } })),
    ...runLines.map((line) => ({
      range: toRange(line.range),
      command: { title: 'Run', command: 'markov.runLine', arguments: [uri, line.range.line - 1] },
    })),
  ];
}
