import assert from 'node:assert/strict';
import { COLUMN, ENDINGS } from '../../../core/kernel/stepper';
import { evaluate } from '../../../core/model/evaluate';
import { keyFromSeed } from '../../../core/random/key';
import { randomSystem } from '../../support/random-programs';
import { cellsOf, referenceChain } from '../../support/reference-chain';
import { assertClose, example } from '../../support/run';
import { fitsLaw } from '../../support/statistics';
import { column, started, systemOf } from './support';

const SWITCH = `ctmc
  var on : bool = false
  event start rate 2 when not on { on = true }
  event stop rate 4 when on { on = false }
  reward lit = on`;

/** Whether independent draws of one step from a state fit a row. */
function stepFits(stepper, key, row, draws) {
  const counts = new Map([...row.keys()].map((next) => [next, 0]));
  for (let draw = 0; draw < draws; draw++) {
    stepper.setState(cellsOf(key));
    stepper.record({ steps: 1 }, 1, 1);
    const next = stepper.getState().join();
    counts.set(next, counts.get(next) + 1);
  }
  return counts.size === row.size && fitsLaw([...counts.values()], [...row.values()]);
}

describe('the stepper', () => {
  it('draws each step of a random DTMC from its row', () => {
    for (let seed = 0; seed < 24; seed++) {
      const system = randomSystem(`law ${seed}`, {
        selection: seed % 3 ? 'weight' : 'enabled',
        maxStates: 40,
      });
      const [key, row] = [...referenceChain(system).rows].sort((a, b) => b[1].size - a[1].size)[0];
      assert.ok(stepFits(started(system), key, row, 3000), `seed ${seed}`);
    }
  });

  it('corrects a lopsided proposal, where a symmetric rule is caught', () => {
    const stepper = started(systemOf(example('metropolis')));
    const rowOf = (up, down) =>
      new Map([
        ['7', up],
        ['5', down],
        ['6', 1 - up - down],
      ]);
    assert.ok(stepFits(stepper, '6', rowOf((1 / 4) * (4 / 7), 1 / 4), 5000));
    assert.ok(!stepFits(stepper, '6', rowOf((3 / 4) * (4 / 7), 1 / 4), 5000));
  });

  it('corrects proposals made by picks', () => {
    const system = systemOf(`dtmc
      var x[3] : 0..2 = 0
      event redraw { let i = pick(0..2); let v = pick(0..2); x[i] = min(v, pick(0..2)) }
      event swap weight 2 { let i = pick(0..1); x[i] = x[2]; x[2] = x[i] }
      energy 0.4 * x[0] - x[1] * x[2] / 3`);
    assert.ok(stepFits(started(system), '0,1,2', referenceChain(system).rows.get('0,1,2'), 20_000));
  });

  for (const clock of ['sampled', 'uniformized']) {
    it(`has exponential hitting times under the ${clock} clock`, () => {
      const stepper = started(systemOf(SWITCH), { clock, until: 0 });
      const times = column(stepper.record({ stopOnHit: true }, 8000, Infinity, 'initial'), COLUMN.hitAt);
      const fitsRate = (rate) => {
        const counts = Array(10).fill(0);
        for (const time of times) counts[Math.floor(10 * Math.exp(-rate * time))]++;
        return fitsLaw(counts, Array(10).fill(0.1));
      };
      assert.deepEqual([times.length, fitsRate(2), fitsRate(2.4)], [8000, true, false]);
    });
  }

  it('cuts cycles at home, with mean holding times', () => {
    const stepper = started(systemOf(SWITCH), { clock: 'mean', until: 0 });
    stepper.setHome(stepper.getState());
    const { rows, width, count, steps } = stepper.record({ stopAtHome: true }, 10, 5);
    assert.deepEqual([count, steps], [2, 5]);
    const cycle = [ENDINGS.indexOf('home'), 2, 0.75, 0.5, 0.25, 0];
    assert.deepEqual([...rows.subarray(width, 2 * width)], cycle);
    assert.deepEqual([...stepper.record({ stopAtHome: true }, 1, 5).rows.subarray(0, width)], cycle);
  });

  it('follows one path however it is cut', () => {
    const system = systemOf(example('queue-line'));
    const [whole, cut] = [started(system), started(system)];
    const all = whole.advance({ time: 100 });
    const pieces = cut.record({ time: 0.25 }, 400, Infinity);
    assert.deepEqual([cut.getState(), pieces.steps], [whole.getState(), all.steps]);
    assertClose(
      column(pieces, COLUMN.integrals).reduce((a, b) => a + b),
      all.integrals[0],
    );
    whole.seed(keyFromSeed('stepper'));
    whole.drawInitial();
    assert.deepEqual(whole.advance({ time: 100 }), all);
  });

  it('reaches an exact rate of 0 after rates of very different sizes', () => {
    const stepper = started(
      systemOf(`ctmc
        var done[100] : bool = false
        event finish(i in 0..99) rate 10^(i / 5 - 10) when not done[i] { done[i] = true }
        reward left = sum(10^(i / 5) * (1 - done[i]) for i in 0..99)`),
    );
    const { ending, steps, values } = stepper.advance({ steps: 1000 });
    assert.deepEqual([ending, steps, values[0]], ['absorbed', 100, 0]);
    assert.equal(stepper.advance({ time: 5 }).time, 5);
  });

  it('keeps sums up to date, nested, filtered and shielded by guards', () => {
    const system = systemOf(`ctmc
      var x[40] : 0..3 = 0
      event up(i in 0..39) rate 1 + sum(x) / 40 when x[i] < 3 and (i == 39 or x[i + 1] < 3) { x[i] += 1 }
      event down(i in 0..39) rate x[i] { x[i] -= 1 }
      event shift rate 0.5 { for i in 0..19 { x[i] = x[i + 20] } }
      reward spread = sum((x[i] - sum(x) / 40)^2 for i in 0..39)
      reward pairs = count(x[i] > x[j] for i in 0..39 for j in i+1..39 if x[j] > 0)
      reward inverse = if all(x[i] > 0 for i in 0..5) then sum(6 div x[i mod 6] for i in 0..39) else 0
      reward chased = max(x[x[i]] + i / 50 for i in 0..39)
      reward lazy = any(x[i] == 0 or 1 mod x[max(i - 1, 0)] > 5 for i in 0..39)`);
    const stepper = started(system);
    for (let step = 0; step < 400; step++) {
      const { values } = stepper.advance({ steps: 3 });
      const environment = { locals: [], variables: system.variables, cells: stepper.getState() };
      system.rewards.forEach(({ value }, at) => assertClose(values[at], evaluate(value, environment), 1e-12));
    }
  });

  it('counts no more operations for a Metropolis step on a large lattice', () => {
    const indexed = example('ising-metropolis');
    const picked = indexed.replace(/flip.*\{/, 'flip { let i = pick(0..n-1); let j = pick(0..n-1);');
    for (const text of [indexed, picked]) {
      const [small, large] = [16, 128].map((n) => started(systemOf(text, `n=${n}`)).stepsPerSlice);
      assert.ok(small < 1.5 * large, `${small} and ${large} steps in a slice`);
    }
  });

  it('counts no more operations on a long line, where a guard shields the last rate from a fault', () => {
    const line = `ctmc
      param n = 100
      let next = [k + 1 for k in 0..n-2]
      var q[n] : 0..9 = 1
      event pass(i in 0..n-1) rate 9 - q[next[i]] when i < n - 1 and q[i] > 0 { q[i] -= 1; q[i+1] += 1 }`;
    const [small, large] = [1000, 10_000].map((n) => started(systemOf(line, `n=${n}`)).stepsPerSlice);
    assert.ok(small < 1.5 * large, `${small} and ${large} steps in a slice`);
  });

  it('reads the state before the event, and keeps the later of two writes, however many they are', () => {
    const stepper = started(
      systemOf(`dtmc
        var x[9] : 0..99 = [i for i in 0..8]
        event turn { for i in 0..8 { x[i] = 50 }; for i in 1..8 { x[i] = x[i - 1] }; x[7] = 7 }`),
    );
    const [{ changes }] = stepper.successors();
    assert.deepEqual([...changes], [0, 50, 1, 0, 2, 1, 3, 2, 4, 3, 5, 4, 6, 5, 8, 7]);
  });

  it('finds each of very many events', () => {
    const events = Array.from({ length: 1100 }, (_, k) => `event e${k} rate ${k + 1} { x = ${k + 1} }`);
    const moves = started(systemOf(`ctmc\nvar x : 0..inf = 0\n${events.join('\n')}`)).successors();
    assert.deepEqual(
      moves.map(({ event, rate, changes }) => [event + 1, rate, changes[1]]),
      events.map((_, k) => [k + 1, k + 1, k + 1]),
    );
  });

  it('refuses to uniformise rates with no bound', () => {
    const system = systemOf(
      'ctmc\nvar n : 0..inf = 0\nevent come rate 1 { n += 1 }\nevent go rate n { n -= 1 }',
    );
    assert.throws(() => started(system, { clock: 'uniformized' }), /none was found for go/);
  });
});
