import assert from 'node:assert/strict';
import fc from 'fast-check';
import { formatMarkov } from '../../core/language/format/format';
import { Names } from '../../core/language/names';
import { analyseMarkov } from '../../core/language/read-markov';
import { writeLabel } from '../../core/language/syntax/labels';
import { parse } from '../../core/language/syntax/parse';
import { DEFAULT_LIMITS } from '../../core/limits';
import { unattended } from '../../core/work';
import { mutated, respaced, words } from '../support/mutated-text';

const RUNS = Number(process.env.FUZZ_RUNS ?? 1500);
const work = unattended({ ...DEFAULT_LIMITS, evaluationWork: 1e6, arrayCells: 1e5 });

describe('the .markov language, on generated text', () => {
  it('gives a model or an error in the text, never both and never a crash', () => {
    const soup = fc
      .array(fc.constantFrom(...words, ' '), { maxLength: 30 })
      .map((parts) => `dtmc\n${parts.join(' ')}`);
    const property = fc.property(fc.oneof(mutated, mutated, soup, fc.string({ unit: 'binary' })), (text) => {
      const { reading, tree } = analyseMarkov(text, {}, work);
      assert.equal(
        reading.model === undefined,
        reading.diagnostics.some(({ severity }) => severity === 'error'),
      );
      const lineCount = text.split(/\r\n?|\n/).length;
      for (const { range } of [...reading.diagnostics, ...new Names(tree).occurrences]) {
        assert.ok(range.line >= 1 && range.line <= range.endLine && range.endLine <= lineCount);
        assert.ok(range.line < range.endLine || range.column <= range.endColumn);
      }
    });
    fc.assert(property, { seed: 1, numRuns: RUNS });
  });

  it('formats idempotently, keeping the tree and the comments', () => {
    const meaning = (text) => {
      const { tree, diagnostics } = parse(text, work);
      const lines = text.split(/\r\n?|\n/);
      const comments = tree.comments.map(({ line, column }) => lines[line - 1].slice(column - 1).trim());
      return JSON.stringify([tree.declarations, comments, diagnostics], (key, value) =>
        key === 'range' || key === 'keyword' ? undefined : value,
      );
    };
    const format = (text) => formatMarkov(text, parse(text, work).tree);
    const property = fc.property(fc.oneof(respaced, mutated), (text) => {
      fc.pre(parse(text, work).diagnostics.length === 0);
      const once = format(text);
      assert.equal(meaning(once), meaning(text));
      assert.equal(format(once), once);
    });
    fc.assert(property, { seed: 2, numRuns: Math.ceil(RUNS / 5) });
  });

  it('reads back any state name that it writes', () => {
    const property = fc.property(
      fc.oneof(fc.string({ unit: 'binary' }), fc.constantFrom(...words)),
      (name) => {
        const label = writeLabel(name);
        for (const text of [
          `${label} -> ${label} : 1`,
          `states ${label}\nmatrix {\n${label}: 1\n}\ninitial ${label}`,
        ]) {
          assert.deepEqual(analyseMarkov(`dtmc\n${text}`, {}, work).reading.model?.names.names, [name]);
        }
      },
    );
    fc.assert(property, { seed: 3, numRuns: Math.ceil(RUNS / 3) });
  });
});
