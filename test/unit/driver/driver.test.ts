import assert from 'node:assert/strict';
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
    assert.match(files.get('out'), /^a,b,quantity,name,value,low,high\n[^]*\n0\.3,1\/2,reward,d,0\.375,,\n$/);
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

describe('reports', () => {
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
