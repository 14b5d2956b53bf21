import assert from 'node:assert/strict';
import { readMarkov } from '../../../core/language/read-markov';
import { DEFAULT_LIMITS } from '../../../core/limits';
import { LineIndex } from '../../../core/text';
import { unattended } from '../../../core/work';

export function read(text, options = {}, limits = {}) {
  return readMarkov(text, options, unattended({ ...DEFAULT_LIMITS, ...limits }));
}

export function modelOf(text, options = {}) {
  const { model, diagnostics } = read(text, options);
  assert.ok(model, JSON.stringify(diagnostics));
  return model;
}

export function dense({ size, rowStart, target, value }) {
  return Array.from({ length: size }, (_, row) => {
    const cells = Array(size).fill(0);
    for (let entry = rowStart[row]; entry < rowStart[row + 1]; entry++) cells[target[entry]] = value[entry];
    return cells;
  });
}

/** The text's diagnostics must be at the places marked «thus», with these codes; the first must match `message`. */
export function assertMarked(marked, codes, message = /./) {
  const text = marked.replace(/[«»]/g, '');
  const { diagnostics } = read(text);
  const lines = new LineIndex(text);
  const remarked = diagnostics.reduceRight((result, { range }) => {
    const [start, end] = [
      lines.offset(range.line, range.column),
      lines.offset(range.endLine, range.endColumn),
    ];
    return `${result.slice(0, start)}«${result.slice(start, end)}»${result.slice(end)}`;
  }, text);
  const messages = diagnostics.map((diagnostic) => diagnostic.message).join('\n');
  assert.equal(remarked, marked, `${remarked}\n${messages}`);
  assert.equal(diagnostics.map(({ code }) => code).join(' '), codes, messages);
  assert.match(diagnostics[0].message, message);
}
