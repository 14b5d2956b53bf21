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

async function planned(command, options, listedStates) {
  const context = { ...unattended({ ...DEFAULT_LIMITS, listedStates }), key: keyFromSeed('1') };
  const { model } = await readModel(textInput('model.markov', example('four-components')), {}, context);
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
