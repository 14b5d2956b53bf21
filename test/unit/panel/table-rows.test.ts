import assert from 'node:assert/strict';
import { clipboardText, sortedRows } from '../../../webview/shell/table-rows';

function sorted(cells, descending = false) {
  const rows = cells.map((cell) => [cell]);
  return sortedRows(rows, { column: 0, descending }).flat();
}

describe('the rows of a table in the panel', () => {
  it('sorts formatted numbers by value', () => {
    const ascending = ['-inf', '-2', '1e-9', 0.001, { value: 0.2 }, '1/3', '9', '12,000', 'inf'];
    assert.deepEqual(sorted(ascending.toReversed()), ascending);
  });

  it('sorts intervals by their lower end', () => {
    assert.deepEqual(sorted(['[0.2, 0.3]', '[10, 11]', '[3e-5, 1]']), [
      '[3e-5, 1]',
      '[0.2, 0.3]',
      '[10, 11]',
    ]);
  });

  it('sorts names naturally, and keeps empty cells last in both directions', () => {
    assert.deepEqual(sorted([null, 's10', 's2']), ['s2', 's10', null]);
    assert.deepEqual(sorted([null, 's2', 's10'], true), ['s10', 's2', null]);
  });

  it('copies all the digits of an exact number, and no formula', () => {
    const table = {
      title: 'Law',
      columns: ['state', 'p'],
      rows: [
        ['=1+1', 1 / 3],
        ['a\tb', null],
      ],
    };
    assert.equal(clipboardText(table), `state\tp\n'=1+1\t0.3333333333333333\n"a\tb"\t\n`);
  });
});
