import { requireNoBarrier } from '../../checks/underflow';
import { Refusal } from '../../diagnostics';
import { deriveKey } from '../../random/key';
import type { SamplingMethod } from '../method';
import type { SimulateOptions } from './description';
import type { Job } from './job';
import { checkOptions, chooseLayout } from './layout';
import { probe, type Probe } from './probe';
import { Results } from './results';
import { type RunsPart, RunsTask } from './runner';
import { TraceWriter } from './trace';
import { createWalker, prepareSubject } from './walkers/subject';

/** The first task draws the pictures; each of the others simulates some runs. */
export const simulate: SamplingMethod<SimulateOptions, Job, Probe | RunsPart> = {
  style: 'sampling',

  plan(model, options, context) {
    const { method, until, precision, trace } = options;
    checkOptions(options, model.type === 'source' || model.kind === 'dtmc');
    if (precision !== undefined && until === undefined && model.rewards.length === 0)
      throw new Refusal(
        'usage',
        '--precision applies to rewards, and there is none. Add a reward, or give --steps.',
      );
    const subject = prepareSubject(model, { uniformized: method === 'uniformized', until }, context);
    // A run of a stated length is a question about that horizon, which no faint move can change.
    if (subject.chain && options.steps === undefined && options.time === undefined)
      requireNoBarrier(subject.chain, 'An estimate with no --steps or --time to bound it');
    const walker = createWalker(subject.walk, 1);
    const job: Job = {
      walk: subject.walk,
      layout: chooseLayout(subject, walker, options, context),
      key: deriveKey(context.key, 'runs'),
      observables: subject.observables,
      states: subject.chain?.size ?? subject.symbols?.length ?? 0,
      isDiscrete: subject.kind === 'dtmc',
      hasTarget: until !== undefined,
    };
    const results = new Results(subject, job, options, context);
    let writer: TraceWriter | undefined;
    return {
      shared: job,
      taskCount: 1 + Math.ceil(job.layout.runs / job.layout.runsPerTask),
      // Runs too short to be sliced, or that end at a target, are not about the long run.
      estimatesLongRun: job.layout.slicesPerBatch > 1,
      merge(part) {
        results.add(part);
        if (trace === undefined) return;
        writer ??= new TraceWriter(job, walker, context.open(trace), context);
        if ('tally' in part) writer.write(part.firstRun, part.tally.runs);
      },
      rewards: () => results.watched(),
      findings: (stage) => results.findings(stage),
      interim: (partSoFar) => results.including(partSoFar).findings('running'),
    };
  },

  createRunner(job) {
    const walker = createWalker(job.walk, job.layout.lanes);
    return (task, control) =>
      task === 0
        ? probe(job, walker, control)
        : new RunsTask(job, walker, (task - 1) * job.layout.runsPerTask, control).perform();
  },
};
