import { figure, timeMarkov } from '../harness.mjs';

const QUEUES = ['examples/queue-line.markov', '--set', 'n=6', '--set', 'cap=9'];
const LATTICE = 'examples/ising-metropolis.markov';

/** Nanoseconds for a step, from two runs that differ only in length, so that start-up cancels. */
function stepCost(model, steps) {
  const [short, long] = [steps / 10, steps].map(
    (count) =>
      timeMarkov(['simulate', ...model, '--steps', count, '--runs', 1, '--threads', 1, '--seed', 1])
        .cpuSeconds,
  );
  return ((long - short) / (0.9 * steps)) * 1e9;
}

export default async function () {
  const { seconds, cpuSeconds, megabytes, report } = timeMarkov(['check', ...QUEUES]);
  const detail = `${report.model.states} states, ${report.model.transitions} transitions, ${cpuSeconds.toFixed(1)} CPU seconds`;
  figure('exploring and checking a million states', seconds, { unit: 's', atMost: 2, detail });
  figure('its peak memory', megabytes, { unit: 'MB', atMost: 500 });

  const [small, large] = [16, 256].map((n) => stepCost([LATTICE, '--set', `n=${n}`], 1e7));
  figure('a Metropolis step on 256 x 256 beside one on 16 x 16', large / small, {
    unit: 'x',
    atMost: 3,
    detail: `${large.toFixed(0)} ns and ${small.toFixed(0)} ns`,
  });

  const [few, many] = [20, 20_000].map((n) => stepCost([QUEUES[0], '--set', `n=${n}`], 1e7));
  figure('a jump among 20,000 queues beside one among 20', many / few, {
    unit: 'x',
    detail: `${many.toFixed(0)} ns and ${few.toFixed(0)} ns`,
  });

  const endless = timeMarkov(['solve', 'examples/open-queue.markov'], { status: 3 });
  figure('refusing an infinite model', endless.seconds, { unit: 's', atMost: 5 });
}
