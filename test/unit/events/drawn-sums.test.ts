import assert from 'node:assert/strict';
import { assertClose, attempt, rewardOf, run } from '../../support/run';

/** The law of `x` after one step, by its name. */
async function lawAfter(body) {
  const text = `dtmc\nvar on[4] : bool = [true, false, true, true]\nvar x : -99..999 = 0\nevent step when x == 0 { ${body} }`;
  const { distribution } = await run('solve', text, { at: 1 });
  return new Map(distribution.map(({ state, value }) => [state, value]));
}

describe('listing a sum of independent draws', () => {
  it('solves a Wright-Fisher model, whose step draws 60 times', async () => {
    const report = await run(
      'solve',
      `dtmc
      var k : 0..60 = 15
      event generation { k = count(chance(k / 60) for i in 1..60) }
      reward fixed = k == 60`,
    );
    assert.equal(report.model.states, 61);
    assertClose(rewardOf(report, 'fixed').value, 1 / 4);
  });

  for (const term of [
    'chance(i / 3)',
    'on[i] and chance(0.3)',
    'chance(0.2) or chance(i / 4)',
    'pick(-1..i) - 2',
    '2 * (not chance(0.3)) * (pick(1..6) == 6)',
    'if chance(1e-30) then pick(3..4) else i',
  ]) {
    it(`gives ${term} the law of its terms drawn one by one`, async () => {
      const spelled = (...indices) => indices.map((i) => `(${term.replace(/\bi\b/g, i)})`).join(' + ');
      // The second sum depends on the first, so its law must be worked out anew for each outcome.
      const body = (all, odd) => `let a = ${all}; x = 50 + 3 * a + (if a > 1 then ${odd} else pick(0..1))`;
      const summed = await lawAfter(
        body(`sum(${term} for i in 0..3)`, `sum(${term} for i in 0..3 if i mod 2 == a mod 2)`),
      );
      const expected = await lawAfter(
        body(spelled(0, 1, 2, 3), `(if a mod 2 == 0 then ${spelled(0, 2)} else ${spelled(1, 3)})`),
      );
      assert.deepEqual([...summed.keys()], [...expected.keys()]);
      for (const [state, value] of expected) assertClose(summed.get(state), value);
    });
  }

  it('does the same for an initial value', async () => {
    const text = `ctmc
      var n : 0..40 = count(chance(0.9) for i in 1..40)
      event decay rate n { n -= 1 }
      reward left = n`;
    assertClose(rewardOf(await run('solve', text, { at: 1 }), 'left').value, 36 / Math.E);
  });

  it('names a bad probability in a term', async () => {
    const text = 'dtmc\nvar x : 0..9 = 0\nevent step { x = count(chance(i / 2) for i in 1..3) }';
    const { report } = await attempt('solve', text);
    assert.match(report.diagnostics[0].message, /chance\(1\.5\) is not a probability/);
  });
});
