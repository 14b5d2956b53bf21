import assert from 'node:assert/strict';
import { headlineOf, optionsBehind } from '../../../client/summaries';
import { run } from '../../support/run';

const SWITCH =
  'ctmc\nparam a = 1\nparam b = 3\nparam c = 1\nup -> down : a * c\ndown -> up : b\nreward off = state == down\n';

describe('what the editor reads from reports', () => {
  it('leaves the rewards out of the headline of a passage', async () => {
    assert.equal(headlineOf([await run('solve', SWITCH)]), 'off = 0.25 (1/4)');
    assert.equal(
      headlineOf([await run('solve', SWITCH, { until: 'off' })]),
      'P(reach off) = 1, Mean time to off, if reached = 1',
    );
  });

  it('leaves defaults out of the form', async () => {
    const { reports } = await run('run', `${SWITCH}run perfect samples=50 seed=1 confidence=0.9\n`);
    assert.deepEqual(optionsBehind(reports), { samples: 50, seed: '1', confidence: 0.9 });
  });

  it('finds the options that repeat the whole sweep of a run line', async () => {
    const line = 'run perfect samples=50 set=c=2 sweep=a=1:1:3 sweep=b=4,5\n';
    const { reports } = await run('run', SWITCH + line);
    const again = await run('perfect', SWITCH, optionsBehind(reports));
    const answers = (points) => points.map(({ sweep, rewards }) => [sweep, rewards]);
    assert.equal(reports.length, 6);
    assert.deepEqual(answers(again.reports), answers(reports));
  });
});
