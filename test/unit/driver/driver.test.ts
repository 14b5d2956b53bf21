import assert from 'node:assert/strict';
import { PrecisionGoal } from '../../../core/driver/precision';
import { groupsOf } from '../../../core/report/status';
import { parseSavedReports } from '../../../core/report/saved';
import { formatRunLine } from '../../../core/methods/run-line';
import { formatEstimate, formatNumber } from '../../../core/report/format';
import { assertClose, attempt, codesOf, example, rewardOf, run } from '../../support/run';

const UNIT = 'ctmc\nparam a = 1\nparam b = 1\nup -> down : a\ndown -> up : b\nreward d = state == down\n';

describe('sweeps', () => {
  it('cover two parameters, the last running fastest, and keep the end of a range', async () => {
    const { report, files } = await attempt('solve', UNIT, {
      sweep: ['a=0.1:0.1:0.3', 'b=1,1/2'],
      csv: 'out',
    });
    const expected = [0.1, 0.2, 0.3].flatMap((a) => [1, 0.5].map((b) => a / (a + b)));
    assert.equal(report.reports.length, 6);
    report.reports.forEach((each, i) => assertClose(rewardOf(each, 'd').value, expected[i]));
    assert.deepEqual(report.reports[5].sweep, { a: 0.3, b: '1/2' });
    assert.match(
      files.get('out'),
      /^a,b,quantity,name,value,low,high\n[^]*\n0\.3,1\/2,reward,d,0\.375,,\n(0\.3,1\/2,return-time,.*\n){2}(0\.3,1\/2,mixing,.*\n){5}$/,
    );
  });

  it('step by exact decimals and fractions, in either direction', async () => {
    const valuesOf = async (range) =>
      (await run('solve', UNIT, { sweep: [`a=${range}`] })).reports.map(({ sweep }) => sweep.a);
    assert.deepEqual(await valuesOf('1:-0.333:0'), [1, 0.667, 0.334, 0.001]);
    assert.deepEqual(await valuesOf('1/3:1/3:1'), [1 / 3, 2 / 3, 1]);
  });

  it('give at each point the report of the run with --set', async () => {
    const options = { samples: 200, seed: '1' };
    const { sweep, timing, ...point } = (await run('perfect', UNIT, { ...options, sweep: ['a=2,3'] }))
      .reports[1];
    assert.deepEqual(
      { ...(await run('perfect', UNIT, { ...options, set: ['a=3'] })), timing },
      { ...point, timing },
    );
  });

  it('go on past a point with no answer', async () => {
    const { report, status } = await attempt('solve', UNIT, { sweep: ['a=-1,1'] });
    assert.deepEqual(
      [status, codesOf(report.reports[0]), rewardOf(report.reports[1], 'd').value],
      [1, ['negative-entry'], 0.5],
    );
  });

  it('refuse what is not a sweep, and one past the limit', async () => {
    for (const sweep of [
      ['a'],
      ['a=1:0:2'],
      ['a=2:1:1'],
      ['a=1:2'],
      ['a=1,,2'],
      ['a=1', 'a=2'],
      ['a=1', 'b=1', 'c=1'],
      ['c=1,2'],
    ]) {
      assert.equal((await attempt('solve', UNIT, { sweep })).status, 2, sweep.join(' '));
    }
    assert.equal((await attempt('solve', UNIT, { sweep: ['a=0:1e-12:1'] })).status, 3);
  });
});

describe('run lines', () => {
  it('are told apart in the reports and in the result table', async () => {
    const { report, files } = await attempt('run', `${UNIT}run solve sweep=a=1,3\nrun solve sweep=a=1 at=0`, {
      csv: 'out',
    });
    assert.deepEqual(
      groupsOf(report.reports).map((group) => group.map(({ line }) => line)),
      [[7, 7], [8]],
    );
    assert.match(
      files.get('out'),
      /^line,command,a,[^]*\n7,solve,1,reward,d,0\.5,[^]*\n8,solve,1,reward,d,0,/,
    );
  });

  it('yield their size to --precision, and their sweep to --set and --sweep', async () => {
    const lines = 'run perfect samples=10\nrun regenerative cycles=10\nrun simulate runs=2';
    for (const each of (await run('run', UNIT + lines, { precision: 0.05, seed: '1' })).reports) {
      const { value, low, high } = rewardOf(each, 'd');
      assert.ok(high - low <= 0.1 * value, each.command);
    }
    for (const options of [{ set: ['a=3'] }, { sweep: ['a=3'] }]) {
      const { reports } = await run('run', `${UNIT}run solve sweep=a=1,2`, options);
      assert.deepEqual(
        reports.map((each) => rewardOf(each, 'd').value),
        [0.75],
      );
    }
  });
});

describe('reports', () => {
  it('give up --precision on an interval that stays unbounded', () => {
    const rewards = [{ name: 'time', value: 2, low: 1, high: 'inf' }];
    const goal = new PrecisionGoal(0.1);
    assert.deepEqual([goal.isSettled(rewards, 5), goal.isSettled(rewards, 1000)], [false, true]);
    assert.equal(goal.shortfalls(rewards)[0].code, 'precision-missed');
  });

  it('give up --precision on a reward whose mean is 0, and say so', async () => {
    const report = await run('perfect', `${UNIT}reward signed = if state == up then 1 else -1`, {
      precision: 0.05,
      seed: '1',
    });
    assert.match(
      report.diagnostics.find(({ code }) => code === 'precision-missed').message,
      /'signed'.*cannot be told from 0/,
    );
  });

  it('list only the likeliest states past the limit, in the order of the model', async () => {
    const report = await run('solve', 'ctmc\na -> b : 4\nb -> c : 2\nc -> a : 1', {
      limit: ['reportStates=2'],
    });
    assert.deepEqual([report.truncated, report.distribution.map(({ state }) => state)], [true, ['b', 'c']]);
  });

  it('are read back, and told from other files', async () => {
    const report = await run('solve', example('weather'));
    assert.deepEqual(parseSavedReports(JSON.stringify({ format: 1, reports: [report] })), [report]);
    for (const text of ['{', 'null', '[]', '{"format":1}', '{"format":2}', '{"format":1,"reports":[null]}']) {
      assert.throws(
        () => parseSavedReports(text),
        ({ diagnostic }) => diagnostic.code === 'bad-report',
      );
    }
  });

  it('are repeated by the run line written for them', async () => {
    const options = { samples: 100, seed: 'a "b" # c', set: ['a=1e-3', 'b=1 + 1'], stopOn: 'd' };
    const [saved] = (await run('run', UNIT + formatRunLine('perfect', options))).reports;
    assert.deepEqual(saved.rewards, (await run('perfect', UNIT, options)).rewards);
  });

  it('never show a near certainty as 1, nor an interval as a point', () => {
    assert.equal(formatNumber(0.9999999993333), '0.999999999333');
    assert.equal(
      formatEstimate({ value: 0.99800412, low: 0.99800301, high: 0.99800523 }),
      '0.99800412 [0.99800301, 0.99800523]',
    );
    assert.equal(formatNumber(2e-12), '2e-12');
  });
});
