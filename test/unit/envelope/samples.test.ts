import assert from 'node:assert/strict';
import expected from '../../fixtures/expected-examples.json';
import { codesOf, example, rewardOf, run } from '../../support/run';
import { assertCovers, CONFIDENCE, fitsLaw } from '../../support/statistics';

const sample = (model, options = {}) =>
  run('perfect', model, {
    coupling: 'envelope',
    seed: 'envelope',
    samples: 10_000,
    confidence: CONFIDENCE,
    ...options,
  });

/** Whether the sampled states fit a law given as report entries. */
function fits({ distribution, perfect }, law) {
  const counts = new Map(
    distribution.map(({ state, value }) => [state, Math.round(value * perfect.samples)]),
  );
  const observed = law.map(({ state }) => counts.get(state) ?? 0);
  assert.equal(
    observed.reduce((a, b) => a + b),
    perfect.samples,
    'a sample is not among the states',
  );
  return fitsLaw(
    observed,
    law.map(({ value }) => value),
  );
}

async function assertMatchesSolve(model, options = {}) {
  const [report, exact] = [await sample(model, options), await run('solve', model, { set: options.set })];
  assert.equal(report.perfect.rule, 'envelope');
  assert.ok(fits(report, exact.distribution));
  for (const { name, value } of exact.rewards ?? []) assertCovers(rewardOf(report, name), value);
  return report;
}

describe('exact samples by envelopes', function () {
  this.timeout(60_000);

  for (const [name, monotone] of Object.entries({
    'queue-line': true,
    'call-centre': true,
    'fork-join': false,
    ising: true,
    'ising --set beta=-0.2': false,
    'ising-parallel': true,
    'four-components': false,
  }))
    it(`give the known values of ${name}`, async () => {
      const [model, , ...set] = name.split(' ');
      const report = await assertMatchesSolve(example(model), { set });
      assert.equal(report.envelope.monotone, monotone);
      for (const [reward, value] of Object.entries(expected[name].rewards))
        assertCovers(rewardOf(report, reward), value);
    });

  for (const name of [
    'blocking',
    'overflow',
    'shortest-queue',
    'several-servers',
    'batches',
    'negative-customers',
    'antiferromagnet',
    'hard-core',
  ])
    it(`agree with solve on ${name}`, () => assertMatchesSolve(example(name)));

  const queues = (arrival, n) => `ctmc
    param n = ${n}
    var q[n] : 0..3 = 0
    event come${arrival}
    event go(i in 0..n-1) rate 1 + i / n when q[i] > 0 { q[i] -= 1 }
    reward total = sum(q)`;
  const shortest = (tieBreak) => `q[${tieBreak}(i for i in 0..n-1 if q[i] == min(q))]`;

  for (const [name, arrival] of Object.entries({
    'a shared buffer': '(i in 0..n-1) rate 0.2 when sum(q) < 3 { q[i] += 1 }',
    'the first shortest queue': ` rate 0.7 * n when ${shortest('min')} < 3 { ${shortest('min')} += 1 }`,
    'the last shortest queue': ` rate 0.7 * n when ${shortest('max')} < 3 { ${shortest('max')} += 1 }`,
    'the shorter of two queues': ` rate 0.7 * n {
      let i = pick(0..n-1); let j = pick(0..n-1); let b = if q[i] <= q[j] then i else j
      if q[b] < 3 { q[b] += 1 } }`,
  }))
    it(`agree with solve on ${name}, and close where the states are too many to follow`, async () => {
      await assertMatchesSolve(queues(arrival, 3));
      for (const n of name === 'a shared buffer' ? [8] : [12, 34]) {
        const report = await sample(queues(arrival, n), { samples: 5, limit: ['couplingWork=1e8'] });
        assert.equal(report.envelope.splitAt, undefined);
        assert.ok(!codesOf(report).includes('may-fault'));
      }
    });

  it('agree with solve on processor sharing, whose divisor only the guard keeps from 0', async () => {
    const model = `ctmc
      param n = 3
      var q[n] : 0..3 = 0
      event come(i in 0..n-1) rate 0.5 / n when q[i] < 3 { q[i] += 1 }
      event go(i in 0..n-1) rate q[i] / sum(q) when q[i] > 0 { q[i] -= 1 }
      reward total = sum(q)`;
    await assertMatchesSolve(model);
    assert.deepEqual(
      codesOf(await run('check', model, { set: ['n=40'] })).filter((code) => /monotone|fault/.test(code)),
      ['monotone'],
    );
  });

  it('are told apart from the law of a slightly different model', async () => {
    const exact = await run('solve', example('queue-line'), { set: ['lambda=1'] });
    assert.equal(fits(await sample(example('queue-line')), exact.distribution), false);
  });

  it('are not the states in which trajectories meet going forward', async () => {
    // Trajectories meet only in 0, which has probability 2/3.
    await assertMatchesSolve(
      'dtmc\nvar x : 0..1 = 0\nevent e { x = if x == 0 and chance(1/2) then 1 else 0 }',
    );
  });

  it("match Onsager's neighbour agreement on a 32 x 32 torus", async () => {
    const report = await sample(example('ising'), { set: ['n=32', 'beta=0.3'], samples: 1000 });
    // A sample's agreement has a standard deviation of 0.028, so this is five standard errors.
    assert.ok(Math.abs(rewardOf(report, 'agreement').value - 0.35225) < 0.0045);
    assert.equal(report.distribution, undefined);
  });

  it('match the product form of a long line of queues', async () => {
    // With room to spare, each queue is geometric with mean 1 and variance 2.
    const report = await sample(example('queue-line'), {
      set: ['n=20', 'cap=40', 'lambda=0.5'],
      samples: 300,
    });
    assert.ok(Math.abs(rewardOf(report, 'customers').value - 20) < 5 * Math.sqrt(40 / 300));
  });

  it('match the transfer matrix of a long ring, updated in a loop', async () => {
    // With p = 1, two interleaved rings of even length each have the Gibbs law, with correlation tanh(beta) per bond.
    const model = `${example('ising-parallel')}\nreward second = sum(s[i] * s[(i+2) mod n] for i in 0..n-1) / n`;
    const report = await sample(model, { set: ['n=400', 'h=0', 'p=1', 'beta=0.5'], samples: 400 });
    assert.ok(Math.abs(rewardOf(report, 'second').value - Math.tanh(0.5) ** 2) < 5 * (1.1 / 400));
  });

  it('respect a constraint', async () => {
    const ring = `dtmc
      param n = 6
      var s[n] : bool = false
      event redraw(i in 0..n-1) { s[i] = chance(1/2) }
      constraint all(not (s[i] and s[(i+1) mod n]) for i in 0..n-1)
      reward density = sum(s) / n`;
    await assertMatchesSolve(ring, { samples: 4000 });
    // Independent sets of a long ring have the density (5 - sqrt 5) / 10, and a variance below 0.1 / n.
    const long = await sample(ring, { set: ['n=60'], samples: 200 });
    assert.ok(
      Math.abs(rewardOf(long, 'density').value - (5 - Math.sqrt(5)) / 10) < 5 * Math.sqrt(0.1 / 60 / 200),
    );
  });

  it("follow PRISM's uniform choice among enabled commands", async () => {
    const text = `dtmc
      module walk
        x : [0..4] init 0;
        b : bool init false;
        [] x < 4 -> 1 - x / 5 : (x' = x + 1) + x / 10 : (b' = false) + x / 10 : true;
        [] x > 0 -> (x' = x - 1);
        [] x > 2 -> 0.5 : (b' = true) + 0.5 : (x' = 0);
        [] b -> (x' = 2);
      endmodule`;
    await assertMatchesSolve({ name: 'walk.pm', text });
  });

  it('serve a PRISM network with synchronisation', () =>
    assertMatchesSolve({ name: 'tandem-queue.sm', text: example('tandem-queue.sm') }, { samples: 3000 }));

  it('serve events that flip a cell, which would only swap trajectories', async () => {
    const glauber = `ctmc
      param n = 5
      var s[n] : {-1, 1} = 1
      event flip(i in 0..n-1) rate exp(-0.4 * s[i] * (s[(i+1) mod n] + s[(i-1) mod n])) { s[i] = -s[i] }
      reward agreement = sum(s[i] * s[(i+1) mod n] for i in 0..n-1) / n`;
    assert.equal((await assertMatchesSolve(glauber)).envelope.monotone, true);
    const long = await sample(glauber, { set: ['n=400'], samples: 100 });
    assert.ok(Math.abs(rewardOf(long, 'agreement').value - Math.tanh(0.4)) < 5 / Math.sqrt(400 * 100));
    // This one has period 2, and unequal weights beside an event that is not split.
    await assertMatchesSolve(
      'dtmc\nvar b[3] : bool = false\nevent e(i in 0..2) weight 1 + i { b[i] = not b[i] }',
    );
    await assertMatchesSolve(
      'dtmc\nvar b : bool = false\nevent flip { b = not b }\nevent clear weight 2 { b = false }',
    );
  });

  it('follow an energy where every event is a flip', async () => {
    assert.equal((await assertMatchesSolve(example('ising-metropolis'))).envelope.monotone, true);
    const large = await sample(example('ising-metropolis'), { set: ['n=32'], samples: 200 });
    assert.ok(Math.abs(rewardOf(large, 'agreement').value - 0.35225) < (5 * 0.028) / Math.sqrt(200));
  });

  it("work out Hastings's ratio for a lopsided proposal", async () => {
    await assertMatchesSolve(example('metropolis'));
    await assertMatchesSolve(example('metropolis-independent'), { samples: 2000 });
  });

  it('follow the energy of a long Potts ring, whose site is drawn in the body', async () => {
    const ring = `dtmc
      param n = 100
      var s[n] : 0..2 = 0
      let alike = count(s[i] == s[(i+1) mod n] for i in 0..n-1)
      event recolour { let i = pick(0..n-1); s[i] = if chance(0.2) then 0 else pick(0..2) }
      energy -0.3 * alike
      reward bonds = alike / n
      reward first = count(s[i] == 0 for i in 0..n-1) / n`;
    const report = await sample(ring, { samples: 1000 });
    assertCovers(rewardOf(report, 'bonds'), Math.exp(0.3) / (Math.exp(0.3) + 2));
    assertCovers(rewardOf(report, 'first'), 1 / 3);
  });

  it('keep the rate of each instance behind a guard with a long sum', async () => {
    const model = `ctmc
      var q[40] : 0..1 = 0
      var x : 0..1 = 0
      event set(i in 0..1) rate 1 + 8 * i when sum(q[j] + 1 for j in 0..39 if j != i) > 5 { x = i }
      event go(i in 0..39) rate 1 { q[i] = 0 }
      reward r = x`;
    assertCovers(rewardOf(await sample(model, { samples: 500 }), 'r'), 0.9);
  });

  it('bound a rate that divides by a long sum of constants', async () => {
    const model = `ctmc
      let edge = [[j <= i for j in 0..69] for i in 0..69]
      var on[70] : bool = false
      event light(i in 0..69) rate 4 / sum(edge[i, j] for j in 0..69) { on[i] = true }
      event fade(i in 0..69) rate 1 { on[i] = false }
      reward second = on[1]`;
    assertCovers(rewardOf(await sample(model, { samples: 1000 }), 'second'), 2 / 3);
  });

  it('split a box that will not close', async () => {
    // Neither map moves the ends of 0..6 inward, yet together they merge all states.
    const report = await assertMatchesSolve(
      `dtmc
      var x : 0..6 = 0
      event turn { x = (x + 1) mod 7 }
      event fold { x = if x == 3 then 2 else x }
      reward mean = x`,
      { samples: 1500 },
    );
    assert.ok(report.envelope.splitAt > 1);
  });

  it('leave unreachable states behind, even where those fault', async () => {
    const report = await assertMatchesSolve(
      `ctmc
      var x : 0..5 = 0
      event up rate 1 when x != 3 { x += 1 }
      event reset rate 1 { x = 0 }`,
    );
    assert.equal(report.distribution.length, 4);
    assert.deepEqual(codesOf(report), []);
  });

  describe('--length', () => {
    it('steps a dtmc by its own law', async () => {
      const model =
        'dtmc\nvar x : 0..1 = 0\nevent e { x = if chance(if x == 0 then 0.2 else 0.6) then 1 else 0 }';
      const law = {
        'x=0 x=0': (2 / 3) * 0.8,
        'x=0 x=1': (2 / 3) * 0.2,
        'x=1 x=0': 0.4 / 3,
        'x=1 x=1': 0.6 / 3,
      };
      const report = await sample(model, { length: 2 });
      assert.ok(
        fits(
          report,
          Object.entries(law).map(([state, value]) => ({ state, value })),
        ),
      );
    });

    it('spaces the states of a ctmc by --every', async () => {
      const model = 'ctmc\nvar x : 0..1 = 0\nevent on rate 1 { x = 1 }\nevent off rate 3 { x = 0 }';
      const switches = (3 / 16) * (1 - Math.exp(-4 * 0.2));
      const law = {
        'x=0 x=0': 3 / 4 - switches,
        'x=0 x=1': switches,
        'x=1 x=0': switches,
        'x=1 x=1': 1 / 4 - switches,
      };
      const report = await sample(model, { length: 2, every: 0.2 });
      assert.ok(
        fits(
          report,
          Object.entries(law).map(([state, value]) => ({ state, value })),
        ),
      );
    });
  });

  describe('--stop-on', () => {
    it('gives the same mean from less far back', async () => {
      const [whole, early] = [
        await sample(example('queue-line')),
        await sample(example('queue-line'), { stopOn: 'loss' }),
      ];
      assert.deepEqual(
        early.rewards.map(({ name }) => name),
        ['loss'],
      );
      assertCovers(early.rewards[0], expected['queue-line'].rewards.loss);
      assert.ok(early.perfect.meanTime.value < 0.5 * whole.perfect.meanTime.value);
    });

    it('answers where the state never settles', async () => {
      const model = `ctmc
        var clock[80] : 0..2 = 0
        var q : 0..3 = 0
        event tick(i in 0..79) rate 0.01 { clock[i] = (clock[i] + 1) mod 3 }
        event come rate 1 when q < 3 { q += 1 }
        event go rate 2 when q > 0 { q -= 1 }
        reward empty = q == 0`;
      assertCovers((await sample(model, { stopOn: 'empty' })).rewards[0], 8 / 15);
    });
  });

  it('are pictured from the whole box to the sample', async () => {
    const { envelope } = await sample(example('ising'), { set: ['n=12'], samples: 8 });
    const { closing, samples } = envelope.pictures;
    assert.deepEqual([closing.undecided[0], closing.undecided.at(-1), closing.times.at(-1)], [1, 0, 0]);
    const [{ low, high }] = closing.bounds;
    assert.deepEqual([low[0], high[0], low.at(-1)], [-1, 1, high.at(-1)]);
    assert.equal(closing.closedAt, closing.times[closing.undecided.indexOf(0)]);
    assert.equal(closing.frames[0].configuration.cells, '?'.repeat(144));
    assert.equal(closing.frames.at(-1).configuration.cells, samples[0][0].cells);
    assert.equal(new Set(samples.map(([{ cells }]) => cells)).size, 6);
  });

  it('keep the pictures of a large lattice small', async () => {
    const report = await sample(example('ising'), { set: ['n=260', 'beta=0.05'], samples: 1 });
    assert.ok(JSON.stringify(report.envelope).length < 200_000);
    assert.ok(report.envelope.pictures.closing.frames.length >= 10);
  });

  it('are timed beside the listed rules', async () => {
    // All states meet at the first reset, after a geometric time with mean 4.
    const model = 'dtmc\nvar x : 0..9 = 0\nevent turn weight 3 { x = (x + 1) mod 10 }\nevent reset { x = 0 }';
    const { couplings } = await run('coupling', model, { seed: 1, samples: 4000, confidence: CONFIDENCE });
    assertCovers(couplings.find(({ rule }) => rule === 'envelope').meanTime, 4);
    assert.ok(couplings.some(({ rule }) => rule === 'alias'));
  });
});
