import assert from 'node:assert/strict';
import fc from 'fast-check';
import { ResponseError } from 'vscode-languageserver';
import { TextDocument } from 'vscode-languageserver-textdocument';
import { readMarkov } from '../../core/language/read-markov';
import { DEFAULT_LIMITS } from '../../core/limits';
import { unattended } from '../../core/work';
import { codeLenses } from '../../server/features/code-lenses';
import { completion } from '../../server/features/completion';
import { foldingRanges } from '../../server/features/folding';
import { hover } from '../../server/features/hover';
import { references } from '../../server/features/navigation';
import { outline } from '../../server/features/outline';
import { quickFixes } from '../../server/features/quick-fixes';
import { rename } from '../../server/features/rename';
import { semanticTokens } from '../../server/features/semantic-tokens';
import { signatureHelp } from '../../server/features/signature-help';
import { overlaps, toRange } from '../../server/positions';
import { Snapshot } from '../../server/snapshot';
import { mutated, respaced, words } from '../support/mutated-text';

const RUNS = Math.ceil(Number(process.env.FUZZ_RUNS ?? 1500) / 5);
const work = unattended({ ...DEFAULT_LIMITS, evaluationWork: 1e6, arrayCells: 1e5 });
const snapshotOf = (text) => new Snapshot(TextDocument.create('file:///m.markov', 'markov', 1, text));
const isWithin = (inner, outer) =>
  [inner.start, inner.end].every((end) => overlaps({ start: end, end }, outer));

describe('editor features, on generated text', () => {
  it('answer at any place, with ranges that an editor accepts', () => {
    const property = fc.property(
      mutated,
      fc.array(fc.nat(), { minLength: 4, maxLength: 4 }),
      (text, offsets) => {
        const snapshot = snapshotOf(text);
        const { document } = snapshot;
        snapshot.diagnostics = readMarkov(text, {}, work).diagnostics;
        const whole = { start: document.positionAt(0), end: document.positionAt(text.length) };
        // Applying edits throws if they overlap.
        for (const { edit } of quickFixes(snapshot, whole))
          assert.notEqual(TextDocument.applyEdits(document, edit.changes[document.uri]), text);
        for (const { name, range, selectionRange } of outline(snapshot).flatMap((top) => [
          top,
          ...(top.children ?? []),
        ]))
          assert.ok(name.trim() !== '' && isWithin(selectionRange, range), name);
        for (const { range } of codeLenses(snapshot)) assert.ok(isWithin(range, whole));
        for (const { startLine, endLine } of foldingRanges(snapshot)) assert.ok(startLine < endLine);
        assert.ok(semanticTokens(snapshot).data.every((number) => number >= 0));
        for (const position of offsets.map((offset) => document.positionAt(offset % (text.length + 1)))) {
          const cursor = { start: position, end: position };
          for (const { textEdit } of completion(snapshot, position))
            assert.ok(isWithin(cursor, textEdit.range));
          assert.ok(isWithin(cursor, hover(snapshot, position)?.range ?? cursor));
          assert.notEqual(signatureHelp(snapshot, position)?.signatures.length, 0);
          for (const { range } of references(snapshot, position, true)) assert.ok(isWithin(range, whole));
        }
      },
    );
    fc.assert(property, { seed: 4, numRuns: RUNS });
  });

  it('rename without changing the model, or refuse', () => {
    const unnamed = (model) =>
      JSON.stringify(model, (key, value) => {
        if (['range', 'header', 'places', 'name', 'names', 'alphabet', 'symbolValues'].includes(key))
          return undefined;
        return typeof value === 'bigint' ? `${value}` : value;
      });
    const names = fc.constantFrom(...words.filter((word) => /^\w+$/.test(word)));
    const property = fc.property(respaced, fc.nat(), names, (text, choice, name) => {
      const { model } = readMarkov(text, {}, work);
      fc.pre(model !== undefined);
      const snapshot = snapshotOf(text);
      const { occurrences } = snapshot.syntax.names;
      let edits;
      try {
        const { start } = toRange(occurrences[choice % occurrences.length].range);
        edits = rename(snapshot, start, name).changes[snapshot.document.uri];
      } catch (thrown) {
        if (!(thrown instanceof ResponseError)) throw thrown;
        fc.pre(false);
      }
      const renamed = TextDocument.applyEdits(snapshot.document, edits);
      assert.ok(unnamed(readMarkov(renamed, {}, work).model) === unnamed(model), renamed);
    });
    fc.assert(property, { seed: 5, numRuns: RUNS });
  });
});
