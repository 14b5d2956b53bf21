import { checkLostUpdates } from '../checks/lost-updates';
import { type Diagnostic, error, type Range, Refusal } from '../diagnostics';
import type { Reading } from '../formats/input';
import type { ReadOptions } from '../formats/read-options';
import { LineIndex } from '../text';
import type { Work } from '../work';
import { warnOfAbsentLabels } from './lowering/absent-labels';
import { type Lowering, single } from './lowering/context';
import { defineNames } from './lowering/definitions';
import { lowerModel } from './lowering/model';
import { lowerRunLines } from './lowering/run-lines';
import { Mistakes, unknownName } from './mistakes';
import { unresolved } from './names';
import { parse } from './syntax/parse';
import type { SyntaxTree } from './syntax/tree';
import { Typer } from './typing/typer';

const START: Range = { line: 1, column: 1, endLine: 1, endColumn: 1 };

/** A reading, with what an editor needs besides. */
interface MarkovAnalysis {
  reading: Reading;
  tree: SyntaxTree;
  known: Lowering['known'];
}

export function readMarkov(text: string, options: ReadOptions, work: Work): Reading {
  return analyseMarkov(text, options, work).reading;
}

export function analyseMarkov(text: string, options: ReadOptions, work: Work): MarkovAnalysis {
  const mistakes = new Mistakes();
  const known: Lowering['known'] = new Map();
  const reading: Reading = { diagnostics: mistakes.diagnostics };
  let tree: SyntaxTree = { declarations: [], comments: [] };
  try {
    const parsed = parse(text, work);
    tree = parsed.tree;
    for (const diagnostic of parsed.diagnostics) mistakes.add(diagnostic);
    const header = findHeader(tree, mistakes);
    const typer = new Typer(work);
    typer.build.keepsWholeNumbers = true;
    const lowering = {
      tree,
      typer,
      mistakes,
      options,
      known,
      header: header?.range ?? START,
      textOf: slicer(text),
    };
    reading.parameters = defineNames(lowering);
    reading.runs = lowerRunLines(lowering);
    const model = header && lowerModel(lowering, header.model);
    warnOfAbsentLabels(lowering);
    if (mistakes.failed || tree.declarations.some((item) => item.kind === 'let' && item.parameters)) {
      for (const { use, candidates } of unresolved(tree))
        mistakes.add(unknownName(use, 'name', candidates).diagnostic);
    }
    if (model && !mistakes.failed) reading.model = model;
    if (reading.model?.type === 'events' && !reading.diagnostics.some(({ code }) => code === 'overwritten'))
      reading.diagnostics.push(...checkLostUpdates(reading.model));
  } catch (thrown) {
    reading.diagnostics.push(asDiagnostic(thrown));
  }
  reading.diagnostics.sort(byPlace);
  return { reading, tree, known };
}

function slicer(text: string): (range: Range) => string {
  let lines: LineIndex | undefined;
  return ({ line, column, endLine, endColumn }) => {
    lines ??= new LineIndex(text);
    const [start, end] = [lines.offset(line, column), lines.offset(endLine, endColumn)];
    // The line after the last starts at the end of the text.
    return text.slice(start, end < start ? text.length : end);
  };
}

function findHeader(tree: SyntaxTree, mistakes: Mistakes) {
  const header = single({ tree, mistakes }, 'header');
  const first = tree.declarations.at(0);
  if (header && header === first) return header;
  const { line, column } = first?.range ?? START;
  const range = { line, column, endLine: line, endColumn: column };
  const fixes = ['dtmc', 'ctmc', 'source'].map((word) => ({
    title: `Start with '${word}'`,
    edits: [{ range, text: `${word}\n\n` }],
  }));
  const message = "A model starts with 'dtmc' (discrete time), 'ctmc' (continuous time) or 'source'.";
  mistakes.add(
    header
      ? error('syntax', `'${header.model}' must come first.`, header.range)
      : error('syntax', message, first?.keyword ?? START, fixes),
  );
  return header;
}

/** What ends a reading early. Anything else, such as a cancellation, is for the caller. */
function asDiagnostic(thrown: unknown): Diagnostic {
  if (thrown instanceof Refusal && ['limit', 'usage'].includes(thrown.diagnostic.code))
    return thrown.diagnostic;
  if (thrown instanceof RangeError) {
    return error(
      'limit',
      `The model is too large or too deeply nested to read, whatever the limits: ${thrown.message}.`,
    );
  }
  throw thrown;
}

function byPlace({ range: a = START }: Diagnostic, { range: b = START }: Diagnostic): number {
  return a.line - b.line || a.column - b.column;
}
