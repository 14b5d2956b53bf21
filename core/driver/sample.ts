import { warning } from '../diagnostics';
import type { Plan } from '../methods/method';
import type { Model } from '../model/model';
import type { Findings } from '../report/report';
import type { Experiment } from './experiment';
import type { Host } from './host';
import { PrecisionGoal } from './precision';
import type { Supervisor } from './supervisor';
import { withExactValues, yardstickOf } from './yardstick';

const PREVIEW_INTERVAL_MS = 250;

export interface Sampling {
  experiment: Experiment;
  model: Model;
  plan: Plan<unknown, unknown>;
  supervisor: Supervisor;
}

/** Runs a plan's tasks, merges them in order, and decides when to stop. */
export async function sample(
  { experiment, model, plan, supervisor }: Sampling,
  execute: Host['execute'],
  preview?: (findings: Findings) => void,
): Promise<Findings & { stopped?: true }> {
  const { precision } = experiment.methodOptions;
  const goal = typeof precision === 'number' ? new PrecisionGoal(precision) : undefined;
  supervisor.handOverToTasks();
  const yardstick = plan.estimatesLongRun ? yardstickOf(model, supervisor) : undefined;
  const withExact = (findings: Findings): Findings =>
    yardstick ? withExactValues(findings, yardstick) : findings;

  let merged = 0;
  let nextPreview = performance.now() + PREVIEW_INTERVAL_MS;
  const show = (view: () => Findings): void => {
    const now = performance.now();
    if (!preview || now <= nextPreview || supervisor.outOfTime) return;
    preview(withExact(view()));
    // A costly view is refreshed less often, so that it takes at most a tenth of this thread.
    nextPreview = now + Math.max(PREVIEW_INTERVAL_MS, 10 * (performance.now() - now));
  };
  const interim = preview && plan.interim?.bind(plan);
  const batch = {
    command: experiment.method.name,
    shared: plan.shared,
    first: 0,
    end: plan.taskCount,
    threads: experiment.driverOptions.threads,
  };
  const ending = await execute(batch, {
    receive(part) {
      plan.merge(part);
      if (++merged === plan.taskCount || goal?.isSettled(plan.rewards(), merged)) return false;
      show(() => plan.findings('running'));
      return true;
    },
    interim: interim && ((partSoFar) => show(() => interim(partSoFar))),
    shouldStop(tasksDone) {
      supervisor.show('simulating', Math.max(tasksDone / plan.taskCount, goal?.fraction ?? 0));
      return supervisor.outOfTime;
    },
  });

  const findings = withExact(plan.findings(ending));
  const diagnostics = [...findings.diagnostics, ...(goal?.shortfalls(plan.rewards()) ?? [])];
  if (ending === 'finished') return { ...findings, diagnostics };
  if (!diagnostics.some(({ code }) => code === 'stopped')) {
    diagnostics.push(
      warning(
        'stopped',
        'The run was out of time. What had finished is reported; it leans toward quick samples, so it is not exact. Raise --timeout, or ask for less.',
      ),
    );
  }
  return { ...findings, diagnostics, stopped: true };
}
