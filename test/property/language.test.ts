import assert from 'node:assert/strict';
import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { formatMarkov } from '../../core/language/format/format';
import { Names } from '../../core/language/names';
import { analyseMarkov } from '../../core/language/read-markov';
import { writeLabel } from '../../core/language/syntax/labels';
import { parse } from '../../core/language/syntax/parse';
import { DEFAULT_LIMITS } from '../../core/limits';
import { unattended } from '../../core/work';
import { example, ROOT } from '../support/run';

const RUNS = Number(process.env.FUZZ_RUNS ?? 1500);
const work = unattended({ ...DEFAULT_LIMITS, evaluationWork: 1e6, arrayCells: 1e5 });
const texts = [
  ...readdirSync(join(ROOT, 'examples'))
    .filter((name) => name.endsWith('.markov'))
    .map(example),
  'ctmc\nparam w = [1, 2]\nholding w\nmatrix { a: 0, rest; "b c": 1 0 }\ninitial { a: 25%\n "b c": rest }\nrun solve set=w=[2, 3]',
  'dtmc\nstates a, b\nmap m = [b, a]\ntarget { a: 1, b: 2 }\nlet f(s) = if s in {a} then [1] else [2]\nreward r = f(state)[0]',
];
const pieces = (text) => text.match(/#.*|"[^"\n]*"|[\w.]+|->|[=!<>+-]=|[^]/g);
const words = [
  ...new Set(texts.flatMap(pieces)),
  '\n',
  '\n',
  ';',
  '\r',
  '"',
  '\\',
  '\0',
  '😀',
  '1e999',
  '-1',
  '[]',
  '0',
];

/** An example after a few edits: pieces replaced, inserted or dropped. */
const mutated = fc
  .tuple(
    fc.constantFrom(...texts),
    fc.array(fc.tuple(fc.nat(), fc.nat(2), fc.array(fc.constantFrom(...words), { maxLength: 2 })), {
      maxLength: 4,
    }),
  )
  .map(([text, edits]) => {
    const parts = pieces(text);
    for (const [at, count, added] of edits) parts.splice(at % parts.length, count, ...added);
    return parts.join('');
  });

/** An example with other white space, line breaks and comments. */
const respaced = fc
  .tuple(
    fc.constantFrom(...texts),
    fc.array(fc.tuple(fc.nat(), fc.constantFrom(' ', '\t', '\n', '\n\n\n ', ' # note\n', ';')), {
      maxLength: 6,
    }),
  )
  .map(([text, edits]) => {
    const parts = pieces(text);
    for (const [at, space] of edits) parts.splice(at % parts.length, 0, space);
    return parts.join('');
  });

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
