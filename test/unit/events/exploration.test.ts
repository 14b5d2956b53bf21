import assert from 'node:assert/strict';
import { checkModel } from '../../../core/checks/check-model';
import { stateName } from '../../../core/model/state-names';
import { builtChain, toChain, tryToChain } from '../../../core/model/to-chain';
import { unattended } from '../../../core/work';
import { attempt, codesOf, example, run } from '../../support/run';
import { started, systemOf } from './support';

const namesOf = (chain) => Array.from({ length: chain.size }, (_, state) => stateName(chain.names, state));

async function refusal(text, options = {}, command = 'solve') {
  const { report, status } = await attempt(command, text, options);
  assert.notEqual(status, 0);
  return report.diagnostics.find(({ severity }) => severity === 'error');
}

/** The system, started uniformly wherever its first reward holds. */
function startedWhere(text) {
  const system = systemOf(text);
  return { ...system, initial: { by: 'condition', condition: system.rewards[0].value } };
}

describe('exploration', () => {
  it('sorts states that span several words, negative values included', () => {
    const chain = toChain(
      systemOf(`ctmc
        var a : -inf..inf = 0; var b : {-5, 1, 7} = 7; var c : 0..inf = 2000000000; var d : 3..3 = 3
        event down rate 1 when a > -1 { a -= 1 }
        event turn rate 1 when b == 7 { b = -5; c += 100000000 }`),
      unattended(),
    );
    assert.deepEqual(namesOf(chain), [
      'a=-1 b=-5 c=2100000000 d=3',
      'a=-1 b=7 c=2000000000 d=3',
      'a=0 b=-5 c=2100000000 d=3',
      'a=0 b=7 c=2000000000 d=3',
    ]);
  });

  it('keeps rows right across batches, rehashing and long states', () => {
    const chain = toChain(
      systemOf(`ctmc
        var pad[200] : bool = false; var x : 0..4999 = 0
        event jump(k in 1..40) rate k { x = (x + 7 * k) mod 5000 }`),
      unattended(),
    );
    assert.equal(chain.target.length, 200_000);
    for (let x = 0; x < 5000; x++)
      for (let entry = chain.rowStart[x]; entry < chain.rowStart[x + 1]; entry++)
        assert.equal(chain.target[entry], (x + 7 * chain.value[entry]) % 5000);
  });

  it('names the variable of an infinite model, and a method that works', async () => {
    const text = 'ctmc\nvar a : 0..inf = 0\nvar n : 0..inf = 0\nevent up rate 1 { n += 1; a = 1 - a }';
    const { code, message, line } = await refusal(text, { limit: 'unboundedStates=5000' });
    assert.deepEqual([code, line], ['limit', 3]);
    assert.match(message, /n has no bound.*simulate.*unboundedStates/);
  });

  it('gives up early on an infinite model whose states grow dearer', async () => {
    const text = 'dtmc\nvar n : 0..inf = 0\nevent up { n += 1 }\nreward r = sum(1 / k for k in 1..n)';
    const { message } = await refusal(text, { limit: 'unboundedStates=20000' });
    assert.match(message, /n has no bound, and has reached \d,\d{3}\./);
  });

  it('stops at each limit', async () => {
    assert.match((await refusal(example('ising'), { limit: 'states=511' })).message, /--limit states=/);
    assert.equal((await run('solve', example('ising'), { limit: 'states=512' })).model.states, 512);
    assert.match(
      (await refusal(example('ising'), { limit: 'transitions=4000' })).message,
      /--limit transitions=/,
    );
    const outcomes = await refusal(example('ising-parallel'), { set: 'n=30', limit: 'stepWork=1e7' });
    assert.match(outcomes.message, /too many outcomes.*stepWork/);
    const loop = 'dtmc\nvar x : 0..1 = 0\nevent e { x = 1 - x }\nreward r = sum(x * k for k in 0..10^15)';
    assert.equal((await refusal(loop)).code, 'limit');
    assert.equal((await refusal(loop.replace('0..10^15', 'floor(1 / x)..floor(1 / x)'))).code, 'limit');
  });

  it('tries within a budget, with the same outcome whatever was built before', () => {
    const system = systemOf(example('queue-line'));
    assert.equal(tryToChain(system, 124, unattended()), undefined);
    assert.equal(builtChain(system), undefined);
    assert.equal(tryToChain(system, 125, unattended()), toChain(system, unattended()));
    const built = systemOf(example('queue-line'));
    toChain(built, unattended());
    assert.equal(tryToChain(built, 124, unattended()), undefined);
  });

  it('finds few initial states among very many valuations', () => {
    const system = startedWhere(`dtmc
      var x[20] : 0..1000000 = 0; var y : {1, 4, 9} = 1
      event idle { y = y }
      reward start = ${Array.from({ length: 20 }, (_, i) => `x[${i}] == ${i}`).join(' and ')} and y > 1`);
    const chain = toChain(system, unattended());
    assert.deepEqual(
      namesOf(chain).map((name) => name.slice(-10)),
      ['18,19] y=4', '18,19] y=9'],
    );
    assert.deepEqual([...chain.initial.probabilities], [0.5, 0.5]);
  });

  it('refuses to list a huge initial set, yet draws from it', () => {
    const system = startedWhere(
      'dtmc\nvar x[60] : bool = false\nevent idle { x[0] = x[0] }\nreward start = x[3]',
    );
    assert.throws(() => toChain(system, unattended()), /too many states/);
    const cells = started(system).getState();
    assert.equal(cells[3], 1);
    assert.ok(cells.includes(0));
  });

  it('settles an initial condition clause by clause', () => {
    const system = startedWhere(`dtmc
      var x : 0..100000000 = 0; var y : 0..9 = 0
      event idle { y = y }
      reward start = x > 0 and y == 7`);
    assert.equal(started(system).getState()[1], 7);
  });
});

describe('faults', () => {
  const model = (lines) =>
    `ctmc\nvar q[2] : 0..2 = 0\nevent grow rate 1 when q[0] < 2 { q[0] += 1 }\n${lines}`;
  const cases = [
    [
      'event e(i in 0..1) rate 1 when q[0] == 2 { q[i] += 1 }',
      'out-of-range',
      /event e\(i=0\), in the state q=\[2,\d\]: q\[0\] would become 3, outside 0\.\.2/,
    ],
    [
      'event e rate 1 when q[q[0]] > 5 { q[1] = 0 }',
      'out-of-range',
      /event e, in the state q=\[2,0\]: index 2 of q is outside 0\.\.1/,
    ],
    ['event e rate 1.5 - q[0] { q[1] = 0 }', 'out-of-range', /q=\[2,0\]: the rate is negative \(-0\.5\)/],
    ['event e rate 1 / (2 - q[0]) { q[1] = 0 }', 'out-of-range', /q=\[2,0\]: the rate is infinite/],
    [
      'event e rate 1 when q[0] == 2 { q[1] = chance(q[0]) }',
      'out-of-range',
      /chance\(2\) is not a probability/,
    ],
    ['event e rate 1 when q[0] == 2 { q[1] = pick(q[0]..1) }', 'out-of-range', /empty range/],
    [
      'reward r = (q[0] - 1) / (1 - q[0])',
      'bad-number',
      /reward r, in the state q=\[1,0\]: '\/' gives no number/,
    ],
    ['reward r = 7 mod (2 - q[0])', 'bad-number', /divisor of 'mod' is 0/],
    ['reward r = sum(sqrt(k - q[0]) for k in 1..100)', 'bad-number', /q=\[2,0\]: sqrt\(-1\) is not a number/],
    ['constraint q[0] > 0', 'out-of-range', /constraint, in the state q=\[0,0\]: it does not hold/],
  ];
  for (const [line, code, message] of cases) {
    it(`names the place and the state: ${line}`, async () => {
      const diagnostic = await refusal(model(line));
      assert.deepEqual([diagnostic.code, diagnostic.line], [code, 4]);
      assert.match(diagnostic.message, message);
      const stepping = () => started(systemOf(model(line))).record({ steps: 100 }, 20, Infinity, 'initial');
      assert.throws(stepping, message);
    });
  }

  it('names the cell of a large array, and the variables after it', async () => {
    const text = 'ctmc\nvar s[20, 30] : 0..1 = 0\nvar t : 0..9 = 7\nevent e rate 1 { s[t, 2 * t] += 2 }';
    assert.match((await refusal(text)).message, /… t=7: s\[7, 14\] would become 2/);
  });

  it('refuses a value past 32 bits', async () => {
    const { message } = await refusal('ctmc\nvar n : 0..inf = 1\nevent twice rate 1 { n = 2 * n }');
    assert.match(message, /n would become 2147483648, which does not fit in 32 bits/);
  });
});

describe('checks of event models', () => {
  const line = (rest) => `dtmc\nvar x : 0..6 = 0\n${rest}`;
  const walk = 'event up { x += 1 }\nevent down when x > 0 { x -= 1 }\n';

  it('warns when a constraint cuts the space into pieces, whatever the command', async () => {
    for (const command of ['check', 'solve']) {
      const { diagnostics } = await run(command, line(`${walk}constraint x != 3 and x != 6`));
      assert.deepEqual(
        diagnostics.map(({ code, line }) => [code, line]),
        [['cut-off', 5]],
      );
      assert.match(diagnostics[0].message, /only 3 of the 5 states.*never reaches x=4/);
    }
    assert.deepEqual(codesOf(await run('check', line(`${walk}constraint x != 6`))), []);
  });

  it('warns when no proposal can be undone', async () => {
    const report = await run('solve', line('event turn { x = (x + 1) mod 7 }\ntarget 1 + x'));
    assert.deepEqual([report.model.states, codesOf(report)], [1, ['cut-off']]);
  });

  it('warns of a rotation within a subset, which is not uniform', async () => {
    const rotation = 'dtmc\nvar x : 0..2 = 0\nevent rotate { x = (x + 1) mod 3 }\nconstraint x < 2';
    assert.ok(codesOf(await run('check', rotation)).includes('not-uniform'));
    const lopsided = line(`${walk.replace('up', 'up weight 2')}constraint x < 6`);
    assert.deepEqual(codesOf(await run('check', lopsided)), ['not-uniform']);
    assert.deepEqual(codesOf(await run('check', `${lopsided}\ntarget 1`)), []);
  });

  it('warns of two increments of one cell, only where they happen', async () => {
    const lostIn = async (event) => {
      const text = `ctmc\nvar q[8] : 0..inf = 1\nevent ${event}`;
      const { report } = await attempt('check', text, { limit: 'unboundedStates=100' });
      return report.diagnostics.find(({ code }) => code === 'overwritten')?.message ?? '';
    };
    const route = (guard) => `route(i in 0..7, j in 0..7) rate 1 when ${guard} { q[i] -= 1; q[j] += 1 }`;
    assert.match(await lostIn(route('q[i] > 0')), /route\(i=(\d), j=\1\).*q\[\1\] is changed twice/);
    assert.match(await lostIn('add rate 1 { for i in 0..7 { q[i div 2] += 1 } }'), /q\[0\] is changed twice/);
    for (const event of [
      route('q[i] > 0 and i != j'),
      route('q[i] > q[j]'),
      'grow rate 1 { for i in 0..7 { q[i] += 1 } }',
      'reset(i in 0..7) rate 1 { q[i] = 0; if q[0] < 5 { q[0] += 1 } }',
    ])
      assert.equal(await lostIn(event), '', event);
  });

  it('says when the editor did not explore', () => {
    const { diagnostics, structure } = checkModel(systemOf(example('ising'), 'n=16'), 'quick', unattended());
    assert.ok(diagnostics.some(({ code }) => code === 'not-explored'));
    assert.equal(structure, undefined);
  });

  it('finds a fault that lies deeper than the search goes', async () => {
    const text = 'ctmc\nvar q[3] : 0..500 = 0\nevent arrive(i in 0..2) rate 1 { q[i] += 1 }';
    assert.equal((await refusal(text, { limit: 'states=1000' }, 'check')).code, 'out-of-range');
  });
});
