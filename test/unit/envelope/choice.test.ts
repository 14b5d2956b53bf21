import assert from 'node:assert/strict';
import { Derivation } from '../../../core/kernel/envelope/derivation';
import { unattended } from '../../../core/work';
import { systemOf } from '../../support/envelope-models';
import { attempt, codesOf, example, rewardOf, run } from '../../support/run';
import { assertCovers, CONFIDENCE } from '../../support/statistics';

const OPTIONS = {
  seed: 'choice',
  samples: 200,
  confidence: CONFIDENCE,
  limit: ['couplingWork=3e7', 'states=2e4'],
};

const CLOSED_NETWORK = `ctmc
  param n = 4
  param jobs = 6
  var q[n] : 0..jobs = [if i == 0 then jobs else 0 for i in 0..n-1]
  event pass(i in 0..n-1) rate 1 when q[i] > 0 { q[i] -= 1; q[(i+1) mod n] += 1 }
  reward first = q[0]`;

async function assertRefused(model, options, status, code, ...patterns) {
  const result = await attempt('perfect', model, { ...OPTIONS, ...options });
  const error = result.report.diagnostics.find(({ severity }) => severity === 'error');
  assert.deepEqual([result.status, error?.code, result.report.rewards], [status, code, undefined]);
  for (const pattern of patterns) assert.match(error.message, pattern);
  return error;
}

describe('the choice between the envelope and the explored chain', function () {
  this.timeout(60_000);
  const auto = (model, options = {}) => run('perfect', model, { ...OPTIONS, ...options });

  it('takes the envelope where it closes, and lists few states', async () => {
    assert.equal((await auto(example('queue-line'))).perfect.rule, 'envelope');
    assert.equal((await auto(example('ising'), { set: ['n=8'] })).perfect.rule, 'envelope');
    assert.match((await auto(example('call-centre'))).method.reason, /13 states were listed/);
  });

  it('lists the states where the envelope fails, and says why', async () => {
    const network = await auto(CLOSED_NETWORK);
    assert.match(network.method.reason, /No event changes sum\(q\).*84 states were listed/);
    assertCovers(rewardOf(network, 'first'), 6 / 4);
    assert.match((await auto(example('dags'))).method.reason, /acyclic.*446 states were listed/);
  });

  it('says when a large model has nothing to estimate', async () => {
    const report = await auto('dtmc\nvar b[70] : bool = false\nevent e(i in 0..69) { b[i] = chance(1/2) }');
    assert.deepEqual(codesOf(report), ['no-reward']);
  });

  it('lists a finite chain whose variable has no bound', async () => {
    const model =
      'ctmc\nvar n : 0..inf = 0\nevent up rate 1 when n < 50 { n += 1 }\nevent down rate 1 when n > 0 { n -= 1 }';
    assert.equal((await auto(model)).model.states, 51);
  });

  it('refuses an unbounded variable, at its declaration', async () => {
    const error = await assertRefused(
      example('open-queue'),
      {},
      1,
      'no-envelope',
      /n is unbounded/,
      /regenerative/,
    );
    assert.equal(error.line, 4);
  });

  it('refuses a cold lattice', () =>
    assertRefused(
      example('ising'),
      { set: ['n=16', 'beta=1'] },
      3,
      'limit',
      /do not meet.*cold lattice/,
      /regenerative/,
    ));

  it('refuses a large closed network, and names what it conserves', () =>
    assertRefused(
      CLOSED_NETWORK,
      { set: ['n=20', 'jobs=30'] },
      1,
      'no-envelope',
      /No event changes sum\(q\),/,
      /regenerative/,
    ));

  it('says when the envelope is merely slow', () =>
    assertRefused(
      example('queue-line'),
      { set: ['n=2', 'cap=700000', 'lambda=0.3'], coupling: 'envelope' },
      3,
      'limit',
      /still closing/,
      /couplingWork/,
    ));

  it('offers the listed chain when an envelope that was asked for fails', async () => {
    const envelope = { coupling: 'envelope' };
    await assertRefused(
      example('derangements'),
      envelope,
      3,
      'limit',
      /permutation/,
      /--coupling auto.*44 states/,
    );
    await assertRefused(
      'dtmc\nvar x : 0..3 = 0\nvar y : 0..3 = 0\nevent up { x = pick(0..y) }\nevent e { y = pick(0..3) }\nenergy x',
      envelope,
      1,
      'no-envelope',
      /Under a target.*'up'.*heat bath/,
      /--coupling auto.*\d+ states/,
    );
    const unreachable = 'dtmc\nvar x : 0..3 = 0\nevent e { x = if x == 3 then 4 else pick(0..2) }\nenergy x';
    await assertRefused(unreachable, envelope, 1, 'no-envelope', /every declared value.*a fault/);
    const rate =
      'ctmc\nvar x : 0..3 = 1\nevent up rate 1 / x when x < 3 { x += 1 }\nevent down rate 1 when x > 1 { x -= 1 }';
    await assertRefused(rate, envelope, 1, 'no-envelope', /rate of 'up' has no finite bound/);
  });

  it('gives no envelope sample of a periodic chain, and lists it instead', async () => {
    const model =
      'dtmc\nvar x : 0..39 = 0\nevent e { x = (x + 2 * pick(0..5) + 1) mod 40 }\nreward odd = x mod 2';
    await assertRefused(model, { coupling: 'envelope' }, 3, 'limit', /period/);
    assertCovers(rewardOf(await auto(model), 'odd'), 0.5);
  });

  it('refuses several closed classes, whether or not it can list them', async () => {
    const model = `dtmc
      param n = 2
      var side : -1..1 = 0
      var noise[n] : bool = false
      event decide when side == 0 { side = 2 * pick(0..1) - 1 }
      event shake(i in 0..n-1) { noise[i] = chance(1/2) }`;
    await assertRefused(model, { coupling: 'envelope' }, 1, 'reducible');
    await assertRefused(model, { set: ['n=70'] }, 3, 'limit', /1 of 71 cells, in side/);
  });

  it('refuses terms too deep to walk, with no stack overflow', async () => {
    const lets = Array.from({ length: 1500 }, (_, i) => `let v${i + 1} = max(v${i} * y mod 7, x)`).join('\n');
    const model = `dtmc\nvar x : 0..6 = 0\nvar y : 0..6 = 3\nvar wide[70] : bool = false\nevent e {\nlet v0 = pick(0..6)\n${lets}\nx = v1500\n}`;
    await assertRefused(model, { coupling: 'envelope' }, 1, 'no-envelope', /too intricate/);
  });
});

describe('faults in a model too large to list', function () {
  this.timeout(60_000);
  const queues = (arrival) => `ctmc
    param cap = 60
    var q[70] : 0..cap = 0
    event come(i in 0..69) rate 1 ${arrival}
    event go(i in 0..69) rate 3 when q[i] > 0 { q[i] -= 1 }
    reward busy = q[0] > 0`;
  const options = { ...OPTIONS, samples: 20 };
  const mayFault = (model) => new Derivation(systemOf(model), unattended()).actions()[0].faults.length > 0;

  it('are a warning where they may not be reachable', async () => {
    const { diagnostics } = await run('perfect', queues('{ q[i] += 1 }'), options);
    assert.deepEqual(
      diagnostics.map(({ code, severity, line }) => [code, severity, line]),
      [['may-fault', 'warning', 4]],
    );
    assert.match(diagnostics[0].message, /event come.*q is given a value outside 0\.\.60/);
  });

  it('are not reported where a guard rules them out', async () => {
    assert.deepEqual(codesOf(await run('perfect', queues('when q[i] < cap { q[i] += 1 }'), options)), []);
  });

  for (const guard of [
    'sum(q) < cap',
    'sum((1 + k mod 3) * q[k] for k in 0..69) + 1 + i mod 3 <= cap',
    'max(q) < cap',
    'all(q[k] < cap for k in 0..69)',
  ])
    it(`are ruled out by ${guard}`, () =>
      assert.equal(mayFault(queues(`when ${guard} { q[i] += 1 }`)), false));

  for (const guard of [
    'sum(q) <= cap',
    'sum(q[k] for k in 1..69) < cap',
    'min(q) < cap',
    'sum(q) - q[i] < cap',
  ])
    it(`are not ruled out by ${guard}`, () => assert.ok(mayFault(queues(`when ${guard} { q[i] += 1 }`))));

  it('are ruled out by a short sum, a sum over two axes, or a sum over a row', () => {
    for (const n of [3, 40])
      for (const event of [
        'when sum(q) < 9 { q[i, j] += 1 }',
        'when sum(q) < 9 { q[pick(0..1), pick(0..n-1)] += 1 }',
        'when sum(q[i, k] for k in 0..n-1) < 9 { q[i, j] += 1 }',
      ]) {
        const model = `ctmc\nparam n = ${n}\nvar q[2, n] : 0..9 = 0\nevent e(i in 0..1, j in 0..n-1) rate 1 ${event}`;
        assert.equal(mayFault(model), false, model);
      }
  });

  it('are an error once the sampled trajectory meets one', () =>
    assertRefused(
      queues('{ q[i] += 1 }'),
      { set: ['cap=2'] },
      1,
      'out-of-range',
      /event come.*outside 0\.\.2.*state q=\[/,
    ));

  it('include a start that breaks the constraint', () =>
    assertRefused(
      `${queues('when q[i] < cap { q[i] += 1 }')}\nconstraint q[0] > 0`,
      {},
      1,
      'out-of-range',
      /constraint/,
    ));
});
