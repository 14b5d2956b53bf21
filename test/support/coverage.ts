/** How often the regenerative intervals hold the exact values, on the models of Nasroallah's paper. */
import { runCommand } from '../../core/driver/run-command';
import { executeInline } from '../../core/driver/inline';
import { textInput } from '../../core/formats/input';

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

/** For each reward and state, the share of the runs without a warning whose interval held the exact value. */
export async function measureCoverage(model, text, options, seeds) {
  const covered = new Map();
  let trusted = 0;
  for (let seed = 1; seed <= seeds; seed++) {
    const report = await runCommand(
      {
        command: 'regenerative',
        input: textInput(model.file, text),
        options: { ...model.options, ...options, seed },
      },
      { execute: executeInline, progress: () => undefined },
    );
    if (report.diagnostics.some(({ severity }) => severity === 'error'))
      throw new Error(report.diagnostics[0].message);
    if (report.diagnostics.some(({ code }) => code === 'few-cycles')) continue;
    trusted++;
    for (const estimate of [...report.rewards, ...(report.distribution ?? [])]) {
      const [name, exact] = [estimate.name ?? estimate.state, model.exact(estimate)];
      covered.set(name, (covered.get(name) ?? 0) + Number(estimate.low <= exact && exact <= estimate.high));
    }
  }
  return { trusted, shares: new Map([...covered].map(([name, count]) => [name, count / trusted])) };
}
