import assert from 'node:assert/strict';
import { keyFromSeed } from '../../../core/random/key';
import { Stream } from '../../../core/random/stream';
import { assertClose, attempt, codesOf, example, run } from '../../support/run';
import { assertCovers, CONFIDENCE } from '../../support/statistics';

const lines = (...rows) => ({ name: 'data.csv', text: `${rows.join('\n')}\n` });
const PAPER_PATH = [...'13213231213214232132412341'].map((digit) => `x${digit}`);

/** A birth and death chain, whose stationary law is (4, 2, 1) / 7. */
const RATES = [
  [0, 1, 0],
  [2, 0, 0.5],
  [0, 1, 0],
];
const LAW = [4 / 7, 2 / 7, 1 / 7];

/** Each stay as `[state, start, length]`. */
function stays(seed, count, stay = (u) => -Math.log(1 - u)) {
  const stream = new Stream(keyFromSeed(`${seed}`));
  let [state, time] = [0, 0];
  return Array.from({ length: count }, () => {
    const exit = RATES[state].reduce((a, b) => a + b);
    const row = [state, time, stay(stream.uniform()) / exit];
    let u = stream.uniform() * exit;
    [state, time] = [RATES[state].findIndex((rate) => (u -= rate) < 0), time + row[2]];
    return row;
  });
}

function visits(seed, count, meanGap) {
  const [path, stream] = [
    stays(seed, Math.ceil(3 * count * meanGap) + 100),
    new Stream(keyFromSeed(`v${seed}`)),
  ];
  let [time, at] = [0, 0];
  const rows = Array.from({ length: count }, () => {
    time += meanGap * (0.2 + 1.6 * stream.uniform());
    while (path[at + 1][1] <= time) at++;
    return `${time},${path[at][0]}`;
  });
  return lines('time,state', ...rows);
}

const jumpLog = (path) => lines('time,state', ...path.map(([state, start]) => `${start},${state}`));
const rateOf = ({ fit }, from, to) =>
  fit.transitions.find((entry) => entry.from === `${from}` && entry.to === `${to}`);

/** 4.9 standard deviations of a binomial count: one false alarm in a million. */
function assertCoverage(hits, trials) {
  assert.ok(
    Math.abs(hits - 0.95 * trials) < 4.9 * Math.sqrt(0.95 * 0.05 * trials),
    `${hits} of ${trials} covered`,
  );
}

describe('fit', () => {
  it('writes exact count ratios, in a file that reads back', async () => {
    const rows = Array(200).fill(['a', 'a', 'a', '"b, \\c"']).flat();
    const { report, files } = await attempt(
      'fit',
      lines('state,note', ...[...rows, 'a'].map((row) => `${row},`)),
      { out: 'm.markov', csv: 't.csv' },
    );
    assert.match(files.get('m.markov'), /^a +-> "b, \\\\c" : 200\/600 /m);
    assert.match(files.get('t.csv'), /^transition,a -> a,0\.6666/m);
    assert.equal(report.fit.transitions[1].fraction, '200/600');
    const { distribution } = await run('solve', files.get('m.markov'));
    assert.deepEqual(
      distribution.map(({ state, fraction }) => [state, fraction]),
      [
        ['a', '3/4'],
        ['b, \\c', '1/4'],
      ],
    );
  });

  it("finds 7, 7, 6 and 2 cycles in Nasroallah's worked path", async () => {
    const report = await run('fit', lines(...PAPER_PATH));
    assert.deepEqual(report.distribution.map(({ state, cycles }) => `${state}:${cycles}`).sort(), [
      'x1:7',
      'x2:7',
      'x3:6',
      'x4:2',
    ]);
    assert.ok(codesOf(report).includes('few-cycles'));
  });

  it('reads the stationary law off a path with known mean holding times', async () => {
    const path = stays(1, 20_000).map(([state]) => state);
    for (const estimator of ['vasd', 'bootstrap']) {
      const options = { holding: ['0=1,1=2/5', '2=1'], estimator, confidence: CONFIDENCE, seed: '1' };
      const report = await run('fit', lines(...path), options);
      LAW.forEach((truth, state) => assertCovers(report.distribution[state], truth));
      assertCovers(rateOf(report, 1, 2), 0.5);
      assert.equal(report.distribution[0].bootstrap?.deviation > 0, estimator === 'bootstrap');
      assert.equal(report.options.seed, estimator === 'bootstrap' ? '1' : undefined);
    }
  });

  it('counts the time of a last stay, and of a state that is logged twice', async () => {
    const byDuration = await run('fit', lines('state,duration', 'a,1', 'a,2', 'b,4', 'a,5'));
    const byTime = await run('fit', lines('time,state', '0,a', '1,a', '3,b', '7,a', '12,a'), {
      times: 'jumps',
    });
    for (const { fit } of [byDuration, byTime])
      assert.deepEqual(
        fit.transitions.map(({ value }) => value),
        [1 / 8, 1 / 4],
      );
    // The exact interval for a Poisson count of 1 ends at 5.572.
    assertClose(byTime.fit.transitions[1].high, 5.572 / 4, 0.005);
  });

  it('warns of durations that leave time unwatched, whatever their unit', async () => {
    const log = (last) =>
      lines('hour,state,duration (min)', '0,a,60', '1,b,120', '3,a,30', '3.5,b,90', `${last},a,10`);
    assert.ok(!codesOf(await run('fit', log(5))).includes('assumed'));
    assert.equal((await run('fit', log(9))).diagnostics[0].line, 5);
  });

  it('reports a state seen only last, and gives it no row', async () => {
    const { report, files } = await attempt('fit', lines('state', 'a', 'b', 'a', 'gone'), {
      out: 'm.markov',
    });
    assert.deepEqual([report.fit.onlyLast, report.distribution], [['gone'], undefined]);
    assert.deepEqual(
      report.diagnostics.map(({ code, line }) => [code, line]),
      [['only-last', 5]],
    );
    assert.equal((await attempt('solve', files.get('m.markov'))).status, 1);
    assert.equal((await run('solve', files.get('m.markov'), { absorb: true })).distribution[2].value, 1);
  });

  it('warns where the last stays of many short paths could bias the rates', async () => {
    const paths = Array.from({ length: 100 }, (_, id) => stays(id, 30).filter(([, start]) => start < 3));
    const doubtOf = async (header, rowsOf, options) => {
      const rows = paths.flatMap((path, id) => rowsOf(path).map((row) => `${id},${row}`));
      const report = await run('fit', lines(header, ...rows), { ...options, confidence: CONFIDENCE });
      const doubt = report.diagnostics.find(({ code }) => code === 'assumed');
      if (!doubt) assertCovers(rateOf(report, 0, 1), 1);
      return doubt?.message;
    };
    const open = (path) => path.map(([state, start]) => [state, start]);
    const closed = (path) => [...open(path), [path.at(-1)[0], 3]];
    assert.match(await doubtOf('id,state,time', open, { times: 'jumps' }), /rates are too high/);
    assert.equal(await doubtOf('id,state,time', closed, { times: 'jumps' }), undefined);
    const cutAt = (end) => (path) => path.map(([state, start, stay]) => [state, Math.min(stay, end - start)]);
    assert.match(await doubtOf('id,state,duration', cutAt(Infinity)), /rates are too low/);
    assert.equal(await doubtOf('id,state,duration', cutAt(3)), undefined);
  });

  it('reads no long-run law off a path that leaves a state for good', async () => {
    const report = await run('fit', lines(...'a'.repeat(200), ...'bcbbcc'.repeat(100)));
    assert.equal(report.distribution, undefined);
    assert.match(report.method.reason, /leaves some states for good/);
  });

  it('never takes times for jumps in silence', async () => {
    const refused = await attempt('fit', visits(1, 50, 0.5));
    assert.deepEqual([refused.status, codesOf(refused.report)], [1, ['ambiguous']]);
    const log = { name: 'log.csv', text: example('machine-log.csv') };
    assert.match((await run('fit', log)).diagnostics[0].message, /taken as the moment of a jump/);
    assert.deepEqual(codesOf(await run('fit', log, { times: 'jumps' })), []);
  });

  it('leaves out the steps that an even series skips', async () => {
    const series = lines('day,state', '1,a', '2,a', '3,b', '4,a', '7,b', '8,b');
    assert.equal(rateOf(await run('fit', series), 'a', 'b').fraction, '1/2');
    assert.equal(rateOf(await run('fit', series, { times: 'steps' }), 'a', 'b').fraction, '2/3');
  });

  it('fits rates to even visits as the logarithm of a two-state matrix does', async () => {
    const path = Array(10)
      .fill([...'aaaaabbb'])
      .flat();
    const report = await run(
      'fit',
      lines('time,state', ...[...path, 'a'].map((state, at) => `${at / 2},${state}`)),
      { times: 'visits' },
    );
    const [p, q] = [1 / 5, 1 / 3];
    const scale = (-2 * Math.log(1 - p - q)) / (p + q);
    assertClose(rateOf(report, 'a', 'b').value, p * scale, 1e-4);
    assertClose(rateOf(report, 'b', 'a').value, q * scale, 1e-4);
  });

  it('recovers rates from uneven visits, which taking them for jumps does not', async () => {
    const data = visits(2, 8000, 0.5);
    const report = await run('fit', data, { times: 'visits', confidence: CONFIDENCE });
    for (const entry of report.fit.transitions) assertCovers(entry, RATES[entry.from][entry.to]);
    assert.ok(rateOf(await run('fit', data, { times: 'jumps', confidence: CONFIDENCE }), 1, 0).high < 2);
  });

  it('refuses visits too far apart to show the rates', async () => {
    const { report, status } = await attempt('fit', visits(3, 300, 40), { times: 'visits' });
    assert.deepEqual([status, codesOf(report)], [3, ['no-convergence']]);
  });

  it('has intervals that cover 95 times in 100, holding times estimated or not seen', async () => {
    const trials = 300;
    const hits = [0, 0, 0];
    let alarms = 0;
    const covers = ({ low, high }, truth) => Number(low <= truth && truth <= high);
    for (let seed = 0; seed < trials; seed++) {
      const report = await run('fit', jumpLog(stays(seed, 600)), { times: 'jumps' });
      hits[0] += covers(rateOf(report, 1, 2), 0.5);
      hits[1] += covers(report.distribution[0], LAW[0]);
      alarms += codesOf(report).includes('not-markov');
      if (seed % 3 === 0)
        hits[2] += covers(rateOf(await run('fit', visits(seed, 400, 0.3), { times: 'visits' }), 0, 1), 1);
    }
    [trials, trials, Math.ceil(trials / 3)].forEach((count, at) => assertCoverage(hits[at], count));
    assert.ok(alarms <= 7, `${alarms} false alarms`);
  });

  it('warns of memory, and of stays that are not exponential', async () => {
    assert.ok(
      codesOf(
        await run(
          'fit',
          lines(
            ...Array(50)
              .fill([...'aabb'])
              .flat(),
          ),
        ),
      ).includes('not-markov'),
    );
    const uniform = await run('fit', jumpLog(stays(4, 600, (u) => 2 * u)), { times: 'jumps' });
    assert.match(uniform.diagnostics[0].message, /more alike than exponential/);
  });

  it('refuses options that do not apply', async () => {
    const bare = lines(...PAPER_PATH);
    for (const options of [
      { times: 'jumps' },
      { holding: 'x1=1' },
      { holding: 'y=1' },
      { column: 'age=1' },
      { estimator: 'vasd', resamples: 9 },
      { dates: 'dmy' },
      { out: 'a.csv' },
    ])
      assert.equal((await attempt('fit', bare, options)).status, 2, JSON.stringify(options));
  });
});
