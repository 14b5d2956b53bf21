import { parse } from 'csv-parse/sync';
import assert from 'node:assert/strict';
import { assertClose, attempt, example } from '../../support/run';

async function traced(text, options) {
  const { report, files } = await attempt('simulate', text, { trace: 'path.csv', seed: 1, ...options });
  return { report, rows: parse(files.get('path.csv'), { columns: true }) };
}

describe('simulate --trace', () => {
  it('writes the very steps that the report averages, whichever lanes they ran in', async () => {
    const { report, rows } = await traced(example('weather'), { steps: 100, runs: 21 });
    assert.deepEqual(rows[0], { run: '1', step: '0', state: 'sun', wet: '0' });
    assert.equal(rows.length, 21 * 101);
    const share = (list, state) => list.filter((row) => row.state === state).length / list.length;
    for (const [i, { state, value }] of report.distribution.entries()) {
      assertClose(
        share(
          rows.filter(({ step }) => step < 100),
          state,
        ),
        value,
      );
      assertClose(
        share(
          rows.filter(({ step }) => step === '100'),
          state,
        ),
        report.final[i].value,
      );
    }
    const { paths, states } = report.simulation.pictures;
    assert.deepEqual(
      paths[1].state.map((state) => states[state]),
      rows.filter(({ run }) => run === '2').map(({ state }) => state),
    );
  });

  for (const [walker, limit] of [
    ['listed', 'listedStates=1000'],
    ['events', 'listedStates=1'],
  ]) {
    it(`writes the jumps of a CTMC, whose integral is the reported one (${walker})`, async () => {
      const { report, rows } = await traced(example('queue-line'), { time: 500, limit });
      assert.deepEqual(rows[0], { time: '0', state: 'q=[0,0,0]', customers: '0', loss: '0' });
      assert.equal(rows.length, report.simulation.steps + 2);
      assert.deepEqual(rows.at(-1), { ...rows.at(-2), time: '500' });
      const integral = rows.reduce(
        (sum, { time, customers }, i) => sum + customers * ((rows[i + 1]?.time ?? 500) - time),
        0,
      );
      assertClose(integral / 500, report.rewards[0].value);
    });
  }

  it('ends a run where it reaches the set', async () => {
    const { report, rows } = await traced(example('two-components'), { until: 'down' });
    assert.equal(
      rows.findIndex(({ state }) => state === 'down'),
      rows.length - 1,
    );
    assertClose(Number(rows.at(-1).time), report.hitting.time.value);
  });

  it('keeps names as text', async () => {
    const { rows } = await traced('dtmc\n"=1+1" -> "a, b" : 1\n"a, b" -> "=1+1" : 1\nreward step = 5', {
      steps: 1,
    });
    assert.deepEqual(
      rows.map(({ state }) => state),
      ["'=1+1", 'a, b'],
    );
    assert.deepEqual(Object.keys(rows[0]), ['step', 'state', 'reward step']);
  });
});
