import assert from 'node:assert/strict';
import { planEnvelope } from '../../core/methods/perfect/envelope/plan-envelope';
import { EnvelopeSampler } from '../../core/methods/perfect/envelope/sampler';
import { keyFromSeed } from '../../core/random/key';
import { unattended } from '../../core/work';
import { randomSystem } from '../support/random-programs';
import { referenceChain } from '../support/reference-chain';
import { fitsLaw } from '../support/statistics';

const PROGRAMS = Number(process.env.ENVELOPE_PROGRAMS ?? 24);
const SAMPLES = 400;

/** The limit from one state, by squaring the lazy chain until every path has settled. */
function limitFrom({ rows }, start) {
  const keys = [...rows.keys()];
  const exit = (key) => [...rows.get(key).values()].reduce((a, b) => a + b, 0);
  const rate = 2 * Math.max(1e-9, ...keys.map(exit));
  let matrix = keys.map((x) =>
    keys.map((y) => (rows.get(x).get(y) ?? 0) / rate + (x === y ? 1 - exit(x) / rate : 0)),
  );
  for (let round = 0; round < 24; round++)
    matrix = matrix.map((row) => keys.map((_, j) => row.reduce((sum, p, k) => sum + p * matrix[k][j], 0)));
  return new Map(keys.map((key, j) => [key, matrix[start][j]]));
}

describe('samples by envelopes of random programs', function () {
  this.timeout(600_000);

  it('have the stationary law from every start, or are refused', () => {
    const seen = { whole: 0, split: 0, refused: 0 };
    for (let seed = 0; seed < PROGRAMS; seed++) {
      const system = randomSystem(`samples ${seed}`, { target: false, maxStates: 30 });
      const context = { ...unattended(), key: keyFromSeed(`${seed}`) };
      const request = { coupling: 'envelope', length: 1, every: 1, samples: SAMPLES };
      const plan = planEnvelope(system, undefined, request, { budget: 3e4, maySplit: true }, context);
      seen[!plan.setup ? 'refused' : plan.setup.tuning.splitAt > 1 ? 'split' : 'whole']++;
      if (!plan.setup) continue;

      const sampler = new EnvelopeSampler(plan.setup);
      const draw = { cells: new Int32Array(system.cellCount), rewards: new Float64Array(3), time: 0 };
      const counts = new Map();
      sampler.begin(context.key);
      for (let i = 0; i < SAMPLES; i++) {
        sampler.sample(draw, () => false);
        counts.set(draw.cells.join(), (counts.get(draw.cells.join()) ?? 0) + 1);
      }
      const chain = referenceChain(system);
      assert.ok(
        [...counts.keys()].every((key) => chain.rows.has(key)),
        `program ${seed} gave a state out of reach`,
      );
      for (const start of [0, chain.rows.size - 1]) {
        const law = limitFrom(chain, start);
        assert.ok(
          fitsLaw(
            [...law.keys()].map((key) => counts.get(key) ?? 0),
            [...law.values()],
          ),
          `program ${seed}`,
        );
      }
    }
    assert.ok(seen.whole >= 5 && seen.split >= 2 && seen.refused >= 2, JSON.stringify(seen));
  });
});
