/** How often the regenerative intervals hold the exact values, on the models of Nasroallah's paper. */
import { textInput } from '../../core/formats/input';
import { readModel } from '../../core/formats/read-model';
import { parseOptions } from '../../core/methods/option';
import { regenerative } from '../../core/methods/regenerative';
import { REGENERATIVE } from '../../core/methods/regenerative/description';
import { toChain } from '../../core/model/to-chain';
import { keyFromSeed } from '../../core/random/key';
import { unattended } from '../../core/work';
import { collectGarbage } from '../../runtime/threads/garbage';

function twoComponents(lambda) {
  const weights = [1, 2 * lambda, 2 * lambda ** 2];
  const [bothUp, oneUp, down] = weights.map((weight) => weight / (weights[0] + weights[1] + weights[2]));
  return {
    name: `two components, λ = ${lambda}`,
    file: 'two-components.markov',
    options: { set: `lambda=${lambda}`, steps: 105_000 },
    exact: ({ name, state }) =>
      ({ both_up: bothUp, one_up: oneUp, down, unavailable: down, cost: 10 * oneUp + 100 * down })[
        name ?? state
      ],
  };
}

/** The chain is reversible: each failure multiplies a state's weight by its rate. */
export const FOUR_COMPONENTS = {
  name: 'four components',
  file: 'four-components.markov',
  options: { steps: 200_000 },
  exact({ name, state }) {
    const failed = name ? { all_up: 0, all_down: 4 }[name] : state.split('true').length - 1;
    return [1, 1 / 2, 1 / 4, 1 / 8, 1 / 80][failed] / (1 + 4 / 2 + 6 / 4 + 4 / 8 + 1 / 80);
  },
};

export const PAPER_MODELS = [twoComponents(0.1), twoComponents(0.01), twoComponents(0.001), FOUR_COMPONENTS];

/** The method alone, so that the model is read and listed once for all seeds. */
function estimate(chain, options, seed) {
  const context = { ...unattended(), key: keyFromSeed(`${seed}`) };
  const plan = regenerative.plan(chain, parseOptions(REGENERATIVE.options, options), context);
  const runTask = regenerative.createRunner(plan.shared);
  for (let task = 0; task < plan.taskCount; task++) plan.merge(runTask(task, { shouldStop: () => false }));
  return plan.findings('finished');
}

/** For each reward and state, the share of the runs without a warning whose interval held the exact value. */
export async function measureCoverage(model, text, given, seeds) {
  const { set, ...options } = { ...model.options, ...given };
  const reading = await readModel(textInput(model.file, text), { set: set && [set] }, unattended());
  const chain = toChain(reading.model, unattended());
  const covered = new Map();
  let trusted = 0;
  for (let seed = 1; seed <= seeds; seed++) {
    if (seed % 200 === 0) collectGarbage();
    const { diagnostics, rewards, distribution } = estimate(chain, options, seed);
    if (diagnostics.some(({ code }) => code === 'few-cycles')) continue;
    trusted++;
    for (const found of [
      ...rewards,
      ...Array.from(distribution.values, (_, state) => distribution.entry(state)),
    ]) {
      const [name, exact] = [found.name ?? found.state, model.exact(found)];
      covered.set(name, (covered.get(name) ?? 0) + Number(found.low <= exact && exact <= found.high));
    }
  }
  return { trusted, shares: new Map([...covered].map(([name, count]) => [name, count / trusted])) };
}
