import assert from 'node:assert/strict';
import { drawLabel, shortener, tickLabels } from '../../../webview/drawing/text';

function shortened(names, length) {
  return names.map(shortener(names, length));
}

describe('labels in pictures', () => {
  it('shortens all names alike, and no more than it must', () => {
    const names = ['up=[true,true]', 'up=[false,false]'];
    assert.deepEqual(shortened(names, 16), names);
    assert.deepEqual(shortened(names, 15), ['up=[T,T]', 'up=[F,F]']);
    assert.deepEqual(shortened(names, 3), ['TT', 'FF']);
  });

  it('writes spins as signs, but never runs numbers together', () => {
    assert.deepEqual(shortened(['s=[[1,-1],[1,1]]'], 8), ['[+−,++]']);
    assert.deepEqual(shortened(['q=[1,1,2,1]'], 7), ['[1,…,1]']);
  });

  it('keeps to one notation along an axis', () => {
    assert.deepEqual([-1e6, -5e5, 0].map(tickLabels([1e6])), ['−1,000,000', '−500,000', '0']);
    assert.deepEqual([1e-6, 0.01, 1].map(tickLabels([1e-6, 1])), ['1e−6', '1e−2', '1']);
  });

  it('never shows a draw as 1', () => {
    assert.deepEqual([0, 0.29, 0.99999].map(drawLabel), ['0.00', '0.29', '0.99']);
  });
});
