import assert from 'node:assert/strict';
import { toChain } from '../../../core/model/to-chain';
import { unattended } from '../../../core/work';
import { afterFix, denseOf, errorOf, modelOf, namesOf, read, textAt } from '../../support/reading';
import { assertClose, attempt, codesOf, example, rewardOf, run } from '../../support/run';

const chainOf = async (text, options) => toChain(await modelOf('a.prism', text, options), unattended());

/** The moves out of one state, by the name of their target. */
function movesFrom(chain, name) {
  const names = namesOf(chain);
  const row = denseOf(chain)[names.indexOf(name)];
  return Object.fromEntries(row.flatMap((value, to) => (value > 0 ? [[names[to], value]] : [])));
}

const rewardIn = (chain, name, state) =>
  chain.rewards.find((reward) => reward.name === name).values[namesOf(chain).indexOf(state)];
const sixth = Number((1 / 6).toPrecision(12));
const third = Number((1 / 3).toPrecision(12));
const copies = (count, write) => Array.from({ length: count - 1 }, (_, at) => write(at + 1)).join('\n');

describe('the PRISM language', () => {
  for (const [expression, value] of [
    ['1/2', 0.5],
    ['-2^2', 4],
    ['2^3^2', 512],
    ['10-3-2', 5],
    ['mod(-1, 3)', 2],
    ['round(-1.5) + round(2.5)', 2],
    ['pow(2, 5) + func(floor, 1.9) + ceil(0.1)', 34],
    ['log(81, 9)', 2],
    ['max(1, x, 3) * min(2, 5)', 6],
    ['!x=1 ? 1 : 0', 1],
    ['false => false => false ? 1 : 0', 1],
    ['true | false & false <=> true ? 1 : 0', 1],
    ['1 < 2 = true ? 1 : 0', 1],
    ['x=1 ? 1 : x=0 ? 2 : 3', 2],
    ['2 * sum', 6],
  ]) {
    it(`evaluates ${expression}`, async () => {
      const chain = await chainOf(
        `dtmc formula sum = 1 + 2; module m x : [0..1]; endmodule rewards true : ${expression}; endrewards`,
      );
      assertClose(chain.rewards[0].values[0], value);
    });
  }

  const CHOICES = `
    module a x : [0..3];
      [] x=0 -> (x'=1);
      [go] x=0 -> 0.5 : (x'=2) + 0.5 : (x'=3);
    endmodule
    module b y : [0..2];
      [go] y=0 -> (y'=1);
      [go] y=0 -> (y'=2);
    endmodule
    rewards "r" [go] true : 3; [go] y=0 : 3; [] true : 30; x=0 : 100; endrewards`;

  it('weighs every enabled command and combination alike in a DTMC', async () => {
    const chain = await chainOf(`probabilistic ${CHOICES}`);
    const expected = {
      'x=1 y=0': third,
      'x=2 y=1': sixth,
      'x=2 y=2': sixth,
      'x=3 y=1': sixth,
      'x=3 y=2': sixth,
    };
    assert.deepEqual(movesFrom(chain, 'x=0 y=0'), expected);
    assert.deepEqual(movesFrom(chain, 'x=1 y=0'), { 'x=1 y=0': 1 });
    assertClose(rewardIn(chain, 'r', 'x=0 y=0'), 100 + (2 / 3) * 6 + 30 / 3);
    assert.equal(rewardIn(chain, 'r', 'x=1 y=0'), 0);
  });

  it('adds rates in a CTMC, and multiplies them across modules', async () => {
    const chain = await chainOf(`${CHOICES.replace("-> (y'=2)", "-> 4 : (y'=2)")} stochastic`);
    assert.deepEqual(movesFrom(chain, 'x=0 y=0'), {
      'x=1 y=0': 1,
      'x=2 y=1': 0.5,
      'x=2 y=2': 2,
      'x=3 y=1': 0.5,
      'x=3 y=2': 2,
    });
    assertClose(rewardIn(chain, 'r', 'x=0 y=0'), 100 + 5 * 6 + 30);
  });

  it('earns the reward of a self-loop in a CTMC', async () => {
    const chain = await chainOf(
      'ctmc module m x : bool; [tick] true -> 7 : true; endmodule rewards "r" [tick] true : 2; endrewards',
    );
    assert.deepEqual([chain.value.length, rewardIn(chain, 'r', 'x=false')], [0, 14]);
  });

  it('blocks an action while any module that mentions it cannot take part', async () => {
    const chain = await chainOf(
      "ctmc module a x : bool; [go] true -> (x'=true); endmodule module b [go] false -> true; endmodule",
    );
    assert.equal(chain.size, 1);
  });

  it('renames simultaneously, inside formulas, and for constants and actions', async () => {
    const chain = await chainOf(`ctmc
      const double slow = 2; rate fast = 5; formula mayGo = x <= y & x < 1;
      module a x : [0..1]; [left] mayGo -> slow : (x'=x+1); endmodule
      module b = a [x=y, y=x, slow=fast, left=right] endmodule`);
    assert.deepEqual(movesFrom(chain, 'x=0 y=0'), { 'x=1 y=0': 2, 'x=0 y=1': 5 });
    assert.deepEqual(movesFrom(chain, 'x=1 y=0'), { 'x=1 y=1': 5 });
  });

  it('reads the old state in every update, and shares globals', async () => {
    const chain = await chainOf(
      "dtmc global g : [0..9] init 3; module m x : [1..9]; [] true -> (x'=g) & (g'=x); endmodule",
    );
    assert.deepEqual(movesFrom(chain, 'g=3 x=1'), { 'g=1 x=3': 1 });
  });

  it('starts uniformly over an init block', async () => {
    const chain = await chainOf(
      'dtmc module m x : [0..3]; b : bool; endmodule init x > 0 & (b => x = 3) endinit',
    );
    assert.deepEqual([...chain.initial.probabilities], [0.25, 0.25, 0.25, 0.25]);
  });

  it('takes a whole power of a variable', async () => {
    const chain = await chainOf(
      "dtmc module m x : [0..4] init 3; [] x>0 -> (x'=pow(2, x-1) - 2 + (x=3 ? 0 : 2)); endmodule",
    );
    assert.deepEqual(movesFrom(chain, 'x=3'), { 'x=2': 1 });
  });

  it('makes one event of a large synchronisation, with the same law', async () => {
    const ring = (kind, count, commands) => `${kind} module m0 x0 : [0..1]; ${commands} endmodule
      ${copies(count, (at) => `module m${at} = m0 [x0=x${at}] endmodule`)}`;
    const allAt = (value) => Array.from({ length: 7 }, (_, at) => `x${at}=${value}`).join(' ');
    const exclusive = "[go] x0=0 -> 0.25 : (x0'=1) + 0.75 : true; [go] x0>0 -> (x0'=0);";
    for (const kind of ['dtmc', 'ctmc']) {
      assert.equal((await modelOf('a.pm', ring(kind, 40, exclusive))).events.length, 1);
      assertClose(movesFrom(await chainOf(ring(kind, 7, exclusive)), allAt(0))[allAt(1)], 0.25 ** 7);
    }
    const overlapping = "[go] x0=0 -> (x0'=1); [go] x0<1 -> true; [] x0=0 -> true;";
    assertClose(movesFrom(await chainOf(ring('dtmc', 7, overlapping)), allAt(0))[allAt(1)], 1 / (2 ** 7 + 7));
    assert.equal((await errorOf('a.pm', ring('dtmc', 40, overlapping))).code, 'limit');
  });

  it('takes constants from --set, and asks for those that it needs', async () => {
    const text =
      "ctmc const N; const double r; const unused; module m x : [0..N]; [] x<N -> r : (x'=x+1); endmodule";
    const { diagnostics, parameters } = await read('a.sm', text);
    assert.deepEqual(
      diagnostics.map(({ code, range }) => [code, textAt(text, range)]),
      [
        ['undefined-constant', 'N'],
        ['undefined-constant', 'r'],
      ],
    );
    assert.deepEqual(
      parameters.map(({ name }) => name),
      ['N', 'r', 'unused'],
    );
    assert.deepEqual(movesFrom(await chainOf(text, { set: ['N=2,r=1/4'] }), 'x=1'), { 'x=2': 0.25 });
    for (const set of ['N=0.5', 'M=2', 'N'])
      assert.equal((await errorOf('a.sm', text, { set: [set] })).code, 'usage');
  });

  const inModule = (commands) =>
    `dtmc global g : bool; module other y : bool; endmodule module m x : [0..2]; ${commands} endmodule`;
  for (const [fault, text, code, place] of [
    ['an MDP', 'mdp module m endmodule', 'unsupported', 'mdp'],
    ['a missing type', 'module m x : bool; endmodule', 'unsupported', ''],
    ['a system block', `${inModule('')} system m ||| other endsystem`, 'unsupported', 'system'],
    ['a clock', inModule('c : clock;'), 'unsupported', 'c'],
    ['a quotient in an int', inModule("[] true -> (x'=x/2);"), 'type', 'x/2'],
    ['a number in a bool', inModule("[] true -> (g'=1);"), 'type', '1'],
    ['a number for a guard', inModule('[] x -> true;'), 'type', 'x'],
    ["a write to another module's variable", inModule("[] true -> (y'=true);"), 'type', 'y'],
    ['a synchronised write to a global', inModule("[go] true -> (g'=true);"), 'type', 'g'],
    ['a variable set twice', inModule("[] true -> (x'=1) & (x'=2);"), 'duplicate', 'x'],
    [
      'a bad sum',
      inModule('[] true -> 0.5 : true + 0.4 : true;'),
      'row-sum',
      '[] true -> 0.5 : true + 0.4 : true',
    ],
    ['a negative probability', inModule('[] true -> 1.5 : true + -0.5 : true;'), 'negative-entry', '-0.5'],
    ['an unknown name', inModule('[] z=1 -> true;'), 'unknown-name', 'z'],
    ['an unknown action', `${inModule('')} rewards [stop] true : 1; endrewards`, 'unknown-name', 'stop'],
    ['a start out of range', inModule('z : [1..2] init 3;'), 'out-of-range', '3'],
    ['two kinds of init', `${inModule('z : [1..2] init 2;')} init true endinit`, 'syntax', '2'],
    ['a variable not renamed', `${inModule('')} module n = m [g=h] endmodule`, 'duplicate', 'n'],
    ['a renamed formula', `${inModule('')} formula f = x; module n = m [x=z, f=h] endmodule`, 'syntax', 'f'],
    ['a circular formula', `${inModule('')} formula f = 1 + f;`, 'recursion', 'f'],
  ]) {
    it(`points at ${fault}`, async () => {
      const found = await errorOf('a.pm', text);
      assert.deepEqual([found.code, textAt(text, found.range)], [code, place]);
    });
  }

  it('refuses a value out of range, or a bad sum, in a state that it reaches', async () => {
    for (const command of ["[] true -> (x'=x+1);", "[] true -> 0.5 : (x'=1) + 0.5 - x/4 : true;"]) {
      const { status, report } = await attempt('solve', { name: 'a.pm', text: inModule(command) });
      assert.equal(status, 1);
      assert.match(report.diagnostics.at(-1).message, /x=[12]/);
    }
  });

  it('does not let two negative synchronised rates cancel', async () => {
    const party = (name, branches, rate) =>
      `module m${name} ${name} : [0..1]; [go] true -> ${Array(branches).fill(`${rate} : (${name}'=1-${name})`).join(' + ')}; endmodule`;
    // Six branches a side are too many to spell out, and are pooled.
    for (const branches of [1, 6]) {
      const model = (rate) => ({
        name: 'a.sm',
        text: `ctmc ${party('x', branches, rate)} ${party('y', branches, rate)}`,
      });
      for (const command of ['solve', 'simulate']) {
        const { status, report } = await attempt(command, model('(x+y-1)'));
        assert.equal(status, 1);
        assert.match(report.diagnostics.at(-1).message, /negative/);
      }
      assertClose((await run('solve', model('(x-y+0.5)'))).distribution[0].value, 0.5);
    }
  });

  it('warns of a deadlock but not of a self-loop, and finds the time to one', async () => {
    const model = (last) => ({
      name: 'a.sm',
      text: `ctmc module m x : [0..2]; [] x<2 -> 4 : (x'=x+1); [] x=2 -> ${last} : true; endmodule`,
    });
    const { diagnostics } = await run('solve', model('2-x'));
    assert.match(diagnostics.find(({ code }) => code === 'deadlock').message, /in x=2,/);
    assert.ok(!codesOf(await run('solve', model('1'))).includes('deadlock'));
    assert.ok(!codesOf(await run('check', model('2-x'), { absorb: true })).includes('deadlock'));
    assertClose((await run('solve', model('2-x'), { until: 'deadlock' })).hitting.time.value, 0.5);
    assert.equal((await run('solve', model('1'), { until: 'deadlock' })).hitting.probability.value, 0);
    const simulated = await run('simulate', model('2-x'), { until: 'deadlock', runs: 50, seed: '1' });
    assert.equal(simulated.hitting.probability.value, 1);
  });

  it('warns of guards that overlap within a module, in a state that is reached', async () => {
    const overlapOf = async (second) => {
      const text = `dtmc module a x : [0..3];\n[] x<2 -> (x'=x+1);\n${second} -> (x'=0); endmodule
        module b y : bool; [] true -> (y'=!y); endmodule`;
      return (await run('check', { name: 'a.pm', text })).diagnostics.find(({ code }) => code === 'overlap');
    };
    const { line, message } = await overlapOf('[] x>0');
    assert.equal(line, 3);
    assert.match(message, /line 2 are both enabled in x=1 /);
    assert.equal(await overlapOf('[] x>1'), undefined);
    assert.equal(await overlapOf('[go] x>0'), undefined);
  });

  it('reports each mistake of a half-typed model once', async () => {
    const text = "dtmc\nconst N = ;\nmodule m\n x : [0..N]\n [] x=0 -> (x'=;\n [] z=1 -> true;\nendmodule\n";
    const { diagnostics } = await read('a.pm', text);
    assert.deepEqual(
      diagnostics.map(({ code, range }) => `${range.line} ${code}`),
      ['2 syntax', '4 syntax', '5 syntax', '6 unknown-name'],
    );
    assert.match(afterFix(text, diagnostics, /Add ';'/), /N\];\n/);
  });

  it('knows a model by its content', async () => {
    assert.equal((await modelOf('model.txt', example('tandem-queue.sm'))).type, 'events');
  });

  it('solves and samples the tandem example', async () => {
    const model = { name: 'tandem-queue.sm', text: example('tandem-queue.sm') };
    // With room for one job in each queue, the balance equations give these weights.
    const [a, m, n] = [0.9, 1.2, 1];
    const [empty, second, both, first] = [n / a, 1, a / n, (a + n) / m];
    const total = empty + second + both + first;
    const exact = await run('solve', model, { set: ['capacity=1'] });
    assertClose(rewardOf(exact, 'throughput').value, (n * (second + both)) / total);
    assertClose(rewardOf(exact, 'full').value, (first + both) / total);

    const options = {
      coupling: 'envelope',
      samples: 2000,
      seed: '1',
      confidence: 0.9999,
      set: ['capacity=1'],
    };
    const { low, high } = rewardOf(await run('perfect', model, options), 'jobs');
    const jobs = (first + second + 2 * both) / total;
    assert.ok(low < jobs && jobs < high);
  });
});
