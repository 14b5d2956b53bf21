import assert from 'node:assert/strict';
import { cellsOf, referenceChain, sameRow } from '../../support/reference-chain';
import { fitsLaw } from '../../support/statistics';
import { movesOf, started, systemOf } from './support';

const BODIES = [
  'y = pick(0..3)',
  'y = pick(min(y, 1)..3); x[0] = chance(0.3); x[1] = chance(1 / (2 + y))',
  'if y in 1..2 { y += pick(-1..1) } else { y = 3 - pick(1..2) }',
  'y = (if chance(0.2) then 1 else pick(1..4)) - 1',
  'x = [chance((1 + i + y) / 7) for i in 0..2]',
  'for i in 0..2 { if chance(0.1 + 0.2 * y) { x[i] = not x[i] } }',
  'for i in 0..2 { if chance(0.9) { x[i] = chance(0.3) } else { x[i] = y > 1 } }',
  'let i = pick(0..2); x[i] = chance(0.8); y = pick(0..i)',
  'x[pick(0..2)] = chance(0.8)',
  'for i in 0..3 { if chance(if i < 3 then 0.4 else 0) { x[i] = not x[i] } }',
  // In these a cell may be written twice, so the last draw alone does not give its value.
  'y = pick(0..3); if x[0] { y = 1 }',
  'y = 2; if chance(0.3) { y = 0 }',
  'for i in 0..2 { if chance(0.3) { y = i } }',
  'x[0] = chance(0.2); x[y mod 3] = chance(0.7)',
  'for i in 0..2 { x[i div 2] = chance(0.2 + i / 4) }',
];

describe('the correction for a proposal', () => {
  for (const body of BODIES) {
    it(`is the reference's in every state: ${body}`, () => {
      const system = systemOf(`dtmc
        var x[3] : bool = false; var y : 0..3 = 0
        event e weight 5 { ${body} }
        event flip(i in 0..2) { x[i] = not x[i] }
        event turn(d in -1..1) weight 2 + d { y = (y + d) mod 4 }
        constraint not (all(x) and y == 2)
        target (1 + y)^2 * prod(1 + (i + 1) * x[i] for i in 0..2)`);
      const stepper = started(system);
      const { rows } = referenceChain(system);
      assert.equal(rows.size, 31);
      for (const [key, row] of rows) {
        stepper.setState(cellsOf(key));
        row.delete(key);
        assert.ok(sameRow(movesOf(stepper), row), key);
      }
    });
  }

  it('costs no more for a pick from a long range', () => {
    const text = 'dtmc\nparam n = 9\nvar x : 0..n = 0\nevent jump { x = pick(0..n) }\nenergy x / n';
    const [short, long] = [9, 1e9].map((n) => started(systemOf(text, `n=${n}`)).stepsPerSlice);
    assert.ok(short < 1.5 * long, `${short} and ${long} steps in a slice`);
  });

  it('holds where the chance of each proposal is too small for a double', () => {
    // The spins are proposed from their target laws; only `y`, proposed 1 : 1 for a target of 1 : 3, is rejected.
    const stepper = started(
      systemOf(`dtmc
        var x[1500] : bool = [chance(0.3) for i in 0..1499]; var y : bool = false
        event both { for i in 0..1499 { x[i] = chance(0.3) }; y = chance(0.5) }
        event tilted { for i in 0..1499 { x[i] = chance(0.9) }; y = chance(0.5) }
        target prod(if x[i] then 0.3 else 0.7 for i in 0..1499) * (1 + 2 * y)
        reward high = y`),
    );
    const start = stepper.getState().fill(1, 1500);
    const counts = [0, 0];
    for (let draw = 0; draw < 1500; draw++) {
      stepper.setState(start);
      counts[stepper.advance({ steps: 1 }).values[0]]++;
    }
    assert.ok(fitsLaw(counts, [1 / 12, 11 / 12]));
    assert.ok(!fitsLaw(counts, [1 / 4, 3 / 4]));
  });
});
