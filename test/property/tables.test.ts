import assert from 'node:assert/strict';
import fc from 'fast-check';
import { denseOf, namesOf, read } from '../support/reading';

const NAMINGS = {
  words: (at) => ['sun', 'rain', 'snow', 'fog', 'hail'][at],
  ratings: (at) => ['AAA', 'AA', 'A', 'B', 'D'][at],
  fromZero: (at) => `${at}`,
  fromOne: (at) => `${at + 1}`,
  numbered: (at) => `S${at + 1}`,
};

/** Rows of tenths, many of them 0 or 1, since those look most like labels. */
const tenths = fc.integer({ min: 2, max: 5 }).chain((size) => {
  const state = fc.nat(size - 1);
  const draws = fc.oneof(
    fc.array(state, { minLength: 10, maxLength: 10 }),
    state.map((to) => new Array(10).fill(to)),
  );
  const row = draws.map((drawn) =>
    Array.from({ length: size }, (_, to) => drawn.filter((other) => other === to).length),
  );
  return fc.array(row, { minLength: size, maxLength: size });
});

const styles = fc.record({
  values: fc.constantFrom('probabilities', 'percent', 'counts', 'generator'),
  delimiter: fc.constantFrom(',', ';', '\t'),
  naming: fc.constantFrom(...Object.keys(NAMINGS)),
  hasHeader: fc.boolean(),
  hasLabels: fc.boolean(),
  corner: fc.constantFrom('', 'state'),
  isReversed: fc.boolean(),
  blanks: fc.boolean(),
  hasTotals: fc.boolean(),
  hasTitle: fc.boolean(),
  margin: fc.nat(1),
});

function tableOf(rows, style) {
  const { values, delimiter, hasHeader, hasLabels } = style;
  const name = NAMINGS[style.naming];
  const order = [...rows.keys()];
  if (hasHeader && hasLabels && style.isReversed) order.reverse();
  const hasTotals = style.hasTotals && hasHeader;
  const spell = (count) => {
    const text = String(values === 'percent' ? 10 * count : values === 'counts' ? count : count / 10);
    return delimiter === ';' ? text.replace('.', ',') : text;
  };
  const lines = rows.map((row, from) => [
    ...(hasLabels ? [name(from)] : []),
    ...order
      .map((to) => row[to] - (values === 'generator' && to === from ? 10 : 0))
      .map((count) => (count === 0 && style.blanks ? '' : spell(count))),
    ...(hasTotals ? [spell(values === 'generator' ? 0 : 10)] : []),
  ]);
  if (hasHeader)
    lines.unshift([
      ...(hasLabels ? [style.corner] : []),
      ...order.map(name),
      ...(hasTotals ? ['Total'] : []),
    ]);
  if (style.hasTitle) lines.unshift(['Transition matrix'], []);
  return lines.map((cells) => delimiter.repeat(style.margin) + cells.join(delimiter)).join('\n');
}

describe('tables in any layout', () => {
  it('are read rightly or questioned, and seldom questioned', async () => {
    let [tried, refused] = [0, 0];
    const property = fc.asyncProperty(tenths, styles, async (rows, style) => {
      const text = tableOf(rows, style);
      const isGenerator = style.values === 'generator';
      const options = style.values === 'counts' ? { normalize: true } : isGenerator ? { kind: 'ctmc' } : {};
      const { model, diagnostics } = await read('a.csv', text, options);
      // With no header, blanks for zero can hide whole rows and columns, so more of those are in doubt.
      const isPlain = style.hasHeader || !style.blanks;
      tried += Number(isPlain);
      if (!model || diagnostics.some(({ severity }) => severity === 'warning'))
        return void (refused += Number(isPlain));
      const expected = rows.map((row, from) =>
        row.map((count, to) => (isGenerator && to === from ? 0 : count / 10)),
      );
      const name = NAMINGS[style.hasHeader || style.hasLabels ? style.naming : 'fromOne'];
      assert.deepEqual([namesOf(model), denseOf(model)], [[...rows.keys()].map(name), expected], text);
    });
    await fc.assert(property, { seed: 8, numRuns: 2500 });
    assert.ok(refused < 0.02 * tried, `${refused} of ${tried} were refused`);
  });
});
