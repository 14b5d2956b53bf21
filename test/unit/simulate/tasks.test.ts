import assert from 'node:assert/strict';
import { textInput } from '../../../core/formats/input';
import { readModel } from '../../../core/formats/read-model';
import { DEFAULT_LIMITS } from '../../../core/limits';
import { IMPLEMENTATIONS } from '../../../core/methods/implementations';
import { parseOptions } from '../../../core/methods/option';
import { findMethod } from '../../../core/methods/table';
import { keyFromSeed } from '../../../core/random/key';
import { unattended } from '../../../core/work';
import { example } from '../../support/run';
import { assertCovers, CONFIDENCE } from '../../support/statistics';

async function planned(command, options, listedStates, text = example('four-components')) {
  const context = { ...unattended({ ...DEFAULT_LIMITS, listedStates }), key: keyFromSeed('1') };
  const { model } = await readModel(textInput('model.markov', text), {}, context);
  const method = IMPLEMENTATIONS[command];
  const plan = method.plan(model, parseOptions(findMethod(command).options, options), context);
  return { plan, createRunner: () => method.createRunner(plan.shared) };
}

describe('the tasks of simulate and regenerative', () => {
  const watchful = { shouldStop: () => false };

  for (const [command, options, listedStates] of [
    ['simulate', { runs: 20, steps: 1000 }, 100],
    ['simulate', { runs: 20, time: 100 }, 1],
    ['regenerative', { estimator: 'bootstrap', steps: 1e7 }, 100],
    ['regenerative', { estimator: 'classic', steps: 1e7 }, 100],
    ['regenerative', { steps: 1e7 }, 1],
    ['regenerative', { estimator: 'rare', steps: 1e4 }, 1],
  ]) {
    it(`do not depend on what a thread ran before: ${command} ${JSON.stringify(options)}`, async () => {
      const { createRunner } = await planned(command, options, listedStates);
      const used = createRunner();
      const other = used(2, watchful);
      const part = used(1, watchful);
      assert.deepEqual(part, createRunner()(1, watchful));
      assert.notDeepEqual(part, other);
    });
  }

  it('offer a live estimate from within one long run, which leaves the report as it was', async () => {
    const { plan, createRunner } = await planned('simulate', { steps: 2e6, confidence: CONFIDENCE }, 100);
    const views = [];
    const part = createRunner()(1, {
      ...watchful,
      offer: (partSoFar) => views.push(plan.interim(partSoFar())),
    });
    const { rewards, simulation } = views[2];
    assert.ok(simulation.runs === 0 && simulation.steps > 0 && simulation.steps < 2e6);
    assertCovers(rewards[0], 0.1995012468828);
    assert.ok(rewards[0].high - rewards[0].low < 0.05);
    assert.deepEqual(part, createRunner()(1, watchful));
    plan.merge(part);
    assert.equal(plan.findings('finished').simulation.steps, 2e6);
  });

  /** From 2 on, it never comes back. */
  const ESCAPING = `dtmc
    var n : 0..inf = 0
    event step { n = if n > 1 then n + 1 else if n == 1 then (if chance(1/3) then 2 else 0) else chance(0.003) }
    reward idle = n == 0`;

  function runUntilStopped({ plan, createRunner }, checks) {
    const runTask = createRunner();
    for (let task = 0; checks >= 0; task++) plan.merge(runTask(task, { shouldStop: () => --checks < 0 }));
    return plan.findings('stopped');
  }

  it('do not pass off the short cycles before a time-out as an answer', async () => {
    const well =
      'ctmc\nup -> busy : 1\nbusy -> up : 1\nbusy -> a : 0.01\na -> b : 1\nb -> a : 1\nb -> up : 1e-12';
    for (const [text, options] of [
      [ESCAPING, { state: 'n=0', cycles: 1e4 }],
      [well, { estimator: 'vasd', state: 'up', cycles: 1e4 }],
      [well, { estimator: 'rare', failures: 'up->busy', steps: 1e6 }],
    ]) {
      const job = await planned('regenerative', options, 1, text);
      assert.throws(() => runUntilStopped(job, 5), /may not return/);
    }
  });

  it('count a run that a time-out cut off as unfinished', async () => {
    const text = ESCAPING.replace('inf = 0', 'inf = 1').replace('1/3', '1/20');
    const job = await planned('simulate', { until: 'idle', runs: 1e4 }, 1, text);
    const { hitting, simulation } = runUntilStopped(job, 2);
    assert.deepEqual([hitting.time.high, simulation.outcomes.unfinished], ['inf', 1]);
  });

  for (const command of ['simulate', 'regenerative']) {
    it(`report what was done when ${command} is stopped`, async () => {
      const { plan, createRunner } = await planned(command, { steps: 1e7, confidence: CONFIDENCE }, 100);
      assert.throws(
        () => plan.findings('stopped'),
        ({ diagnostic }) => diagnostic.code === 'timeout',
      );
      let checks = 0;
      plan.merge(createRunner()(command === 'simulate' ? 1 : 0, { shouldStop: () => ++checks === 3 }));
      const { rewards, simulation, regeneration } = plan.findings('stopped');
      assert.ok(checks === 3 && (simulation ?? regeneration).steps < 2e6);
      assertCovers(rewards[0], 0.1995012468828);
    });
  }
});
