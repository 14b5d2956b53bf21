import assert from 'node:assert/strict';
import { markovJson } from '../support/cli';
import { STORED_JOBS } from '../support/stored';

/** Every estimate of a report, to nine digits. Wording, intervals and pictures may improve. */
function valuesOf(report) {
  const values = [];
  JSON.stringify(report, (key, value) => {
    if (key === 'value' && typeof value === 'number') values.push(value.toPrecision(9));
    return key === 'pictures' ? undefined : value;
  });
  assert.notEqual(values.length, 0);
  return values;
}

describe('what users stored', () => {
  for (const { name, model, report, parts } of STORED_JOBS) {
    it(`${name}: its model opens, and gives the numbers of its report`, () => {
      const stored = JSON.parse(report);
      assert.equal(markovJson(['check', model]).model.kind, stored.model.kind);
      const again = markovJson(parts.length > 0 ? ['merge', ...parts] : [stored.command, model]);
      assert.deepEqual(valuesOf(again), valuesOf(stored));
    });
  }
});
