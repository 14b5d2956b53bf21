import fc from 'fast-check';
import assert from 'node:assert/strict';
import { Couplings } from '../../core/methods/perfect/listed/couplings';
import { drawWholeMap } from '../../core/methods/perfect/listed/diagram';
import { isMonotone } from '../../core/methods/perfect/listed/monotone';
import { searchPairs } from '../../core/methods/perfect/listed/pairs';
import { piecesOf } from '../../core/methods/perfect/listed/rule-table';
import { lazyChain } from '../../core/methods/perfect/listed/step-chain';
import { Trajectories } from '../../core/methods/perfect/listed/trajectories';
import { aliasTable } from '../../core/random/alias';
import { keyFromSeed } from '../../core/random/key';
import { Stream } from '../../core/random/stream';
import { unattended } from '../../core/work';
import { chainOf, randomMatrix, SHAPES, stationaryOf, textOf } from '../support/random-chains';
import { attempt, codesOf, run } from '../support/run';
import { fitsLaw } from '../support/statistics';

const anyMatrix = fc
  .tuple(fc.constantFrom(...SHAPES), fc.nat())
  .map(([shape, seed]) => randomMatrix(shape, seed));
const check = (arbitrary, test, numRuns = 100) =>
  fc.assert(fc.property(arbitrary, test), { seed: 4, numRuns });
const imageOf = (table, state, u) => piecesOf(table, state).find(({ end }) => u < end).to;
const statesOf = ({ size }) => [...Array(size).keys()];

function everyCoupling(written) {
  const couplings = new Couplings(chainOf(written), unattended());
  return [
    couplings.inverse(),
    couplings.inverseReordered(),
    couplings.monotone('as listed'),
    couplings.monotone('reordered'),
    couplings.doeblin(),
    couplings.alias(),
    couplings.alias('slots not aligned'),
    couplings.alias('made lazy'),
    couplings.independent(),
  ].filter(Boolean);
}

/** One row is long and the others short, so that alias rows are not padded and strips get no guide. */
function star(size) {
  const leaf = (state) =>
    Array.from({ length: size }, (_, to) => (to === 0 ? 0.25 : to === state ? 0.75 : 0));
  const hub = Array.from({ length: size }, (_, to) => (2 * (to + 1)) / size / (size + 1));
  return {
    kind: 'dtmc',
    matrix: Array.from({ length: size }, (_, state) => (state === 0 ? hub : leaf(state))),
  };
}

function dense(size) {
  const rows = Array.from({ length: size }, (_, i) =>
    Array.from({ length: size }, (_, j) => 1 + ((i * j + j) % 7)),
  );
  return { kind: 'dtmc', matrix: rows.map((row) => row.map((w) => w / row.reduce((a, b) => a + b))) };
}

function assertReproduces({ kind, matrix }) {
  for (const { table, steps } of everyCoupling({ kind, matrix })) {
    const scale = kind === 'ctmc' ? 1 / steps.rate : steps.lazy ? 0.5 : 1;
    steps.original.forEach((from, state) => {
      const widths = matrix.map(() => 0);
      piecesOf(table, state).forEach(({ to, end }, i, pieces) => {
        widths[steps.original[to]] += end - (pieces[i - 1]?.end ?? 0);
      });
      assert.equal(piecesOf(table, state).at(-1).end, 1);
      widths.forEach((width, to) => {
        if (to === from && scale !== 1) return;
        if (matrix[from][to] === 0) assert.equal(width, 0);
        else assert.ok(Math.abs(width - scale * matrix[from][to]) < 1e-13);
      });
    });
  }
}

function assertKernelFollowsStrips(written) {
  for (const coupling of everyCoupling(written).filter(({ rule }) => rule !== 'independent')) {
    const trajectories = new Trajectories(coupling);
    const generator = trajectories.allocateGenerator();
    generator.set(keyFromSeed('kernel'));
    const draws = new Stream(generator);
    for (let step = 0; step < 20; step++) {
      const u = draws.uniform();
      const expected = statesOf(coupling.table).map((state) => imageOf(coupling.table, state, u));
      assert.deepEqual(drawWholeMap(coupling, trajectories, generator).image, expected);
    }
  }
}

describe('alias tables', () => {
  it('give each outcome its weight, and nothing at all to a weight of 0', () => {
    const weight = fc.oneof(
      fc.constant(0),
      fc.integer({ min: 1, max: 9 }),
      fc.double({ min: 1e-300, max: 1e3, noNaN: true }),
    );
    const weights = fc.array(weight, { minLength: 1, maxLength: 40 }).filter((all) => all.some((w) => w > 0));
    const test = (all) => {
      const table = aliasTable(all);
      const total = all.reduce((a, b) => a + b);
      const mass = [...table.keep];
      table.alias.forEach((alias, slot) => (mass[alias] += 1 - table.keep[slot]));
      all.forEach((w, i) =>
        assert.ok(w === 0 ? mass[i] === 0 : Math.abs(mass[i] / all.length - w / total) < 1e-14),
      );
    };
    check(weights, test, 1000);
  });
});

describe('update rules', () => {
  it('reproduce their matrix to rounding, and have no piece on a transition of probability 0', () => {
    check(anyMatrix, assertReproduces, 60);
    [star(300), dense(20)].forEach(assertReproduces);
  });

  it('move states in the kernel just as their strips say', () => {
    check(anyMatrix, assertKernelFollowsStrips, 15);
    [star(300), dense(20)].forEach(assertKernelFollowsStrips);
  });

  it('coalesce by a search of pairs wherever they claim to by construction', () => {
    const test = (written) => {
      for (const { table, guaranteed, rule } of everyCoupling(written)) {
        if (!guaranteed || rule === 'independent') continue;
        assert.equal(
          searchPairs(table, Uint32Array.from(statesOf(table)), 1e6, unattended()).coalesces,
          true,
        );
      }
    };
    check(anyMatrix, test, 60);
  });

  it('keep every pair of states in order, for every draw, when called monotone', () => {
    for (let seed = 0; seed < 40; seed++) {
      const couplings = new Couplings(chainOf(randomMatrix('line', seed)), unattended());
      const { table, monotone } = couplings.monotone('reordered');
      assert.ok(monotone);
      for (const u of [0, ...table.end].filter((cut) => cut < 1)) {
        const images = statesOf(table).map((state) => imageOf(table, state, u));
        assert.deepEqual(images, images.toSorted());
      }
    }
  });

  it('know whether the lazy chain is monotone without building it', () => {
    const test = (written) => {
      const steps = new Couplings(chainOf(written), unattended()).aperiodic;
      assert.equal(isMonotone(steps, 0.5), isMonotone(lazyChain(steps)));
    };
    check(anyMatrix, test, 500);
  });
});

describe('the search of pairs', () => {
  it('agrees with a search of all sets of states, on random maps', () => {
    const images = fc.integer({ min: 2, max: 6 }).chain((size) => {
      const image = fc.array(fc.nat(size - 1), { minLength: size, maxLength: size });
      return fc.array(image, { minLength: 1, maxLength: 2 });
    });
    const canMerge = (maps, states) => {
      const sets = new Set([states.join()]);
      for (const set of sets)
        for (const map of maps) sets.add([...new Set(set.split(',').map((s) => map[s]))].sort().join());
      return [...sets].some((set) => !set.includes(','));
    };
    const test = (maps) => {
      const end = Float64Array.from(maps, (_, i) => (i + 1) / maps.length);
      const table = { layout: 'maps', size: maps[0].length, end, images: Uint32Array.from(maps.flat()) };
      const verdict = searchPairs(table, Uint32Array.from(statesOf(table)), 1e6, unattended());
      assert.equal(verdict.coalesces, canMerge(maps, statesOf(table)));
      if (!verdict.coalesces) assert.ok(!canMerge(maps, verdict.witness));
    };
    check(images, test, 500);
  });
});

describe('goodness of fit on random chains', () => {
  const SAMPLES = 20_000;

  for (const shape of SHAPES) {
    it(`accepts every rule that coalesces on ${shape} chains, and the others are refused`, async () => {
      for (let seed = 0; seed < 3; seed++) {
        const written = randomMatrix(shape, seed);
        const samples = shape === 'stiff' ? SAMPLES / 5 : SAMPLES;
        const { couplings } = await run('coupling', textOf(written), { samples: 1, seed });
        for (const coupling of ['auto', 'inverse', 'doeblin', 'alias', 'independent']) {
          const { report, status } = await attempt('perfect', textOf(written), { coupling, samples, seed });
          if (coupling === 'auto' || couplings.find(({ rule }) => rule === coupling)?.coalesces) {
            const counts = report.distribution.map(({ value }) => Math.round(value * samples));
            assert.ok(fitsLaw(counts, stationaryOf(written)), `${coupling}, seed ${seed}`);
          } else assert.deepEqual([status, codesOf(report).at(-1)], [1, 'no-coalescence']);
        }
      }
    });
  }

  /** Plain samplers on the product's alias rule: one right, and two with a classic mistake. */
  const samplers = {
    backward(step, all, random) {
      for (let draws = [random.uniform()]; ; draws = [...draws.map(() => random.uniform()), ...draws]) {
        const ends = draws.reduce(step, all);
        if (ends.length === 1) return ends[0];
      }
    },
    forward(step, all, random) {
      let states = all;
      while (states.length > 1) states = step(states, random.uniform());
      return states[0];
    },
    redrawn(step, all, random) {
      for (let horizon = 1; ; horizon *= 2) {
        const ends = Array.from({ length: horizon }, () => random.uniform()).reduce(step, all);
        if (ends.length === 1) return ends[0];
      }
    },
  };

  function fitsOnAll(sampler) {
    return [0, 1, 2].every((seed) => {
      const written = randomMatrix('sparse', seed);
      const { table } = new Couplings(chainOf(written), unattended()).alias();
      const strips = statesOf(table).map((state) => piecesOf(table, state));
      const step = (states, u) => [...new Set(states.map((s) => strips[s].find(({ end }) => u < end).to))];
      const random = new Stream(keyFromSeed(`plain ${seed}`));
      const counts = strips.map(() => 0);
      for (let i = 0; i < SAMPLES; i++) counts[sampler(step, statesOf(table), random)]++;
      return fitsLaw(counts, stationaryOf(written));
    });
  }

  it('accepts the textbook backward scheme', () => assert.ok(fitsOnAll(samplers.backward)));
  it('rejects forward coupling', () => assert.ok(!fitsOnAll(samplers.forward)));
  it('rejects redrawn randomness', () => assert.ok(!fitsOnAll(samplers.redrawn)));
});
