import { checkClasses } from '../checks/classes';
import { checkMoves } from '../checks/moves';
import { type Diagnostic, Refusal } from '../diagnostics';
import type { Input } from '../formats/input';
import { readModel } from '../formats/read-model';
import { IMPLEMENTATIONS } from '../methods/implementations';
import type { Model } from '../model/model';
import { builtChain } from '../model/to-chain';
import type { Findings } from '../report/report';
import { unattended } from '../work';
import type { Experiment } from './experiment';
import type { Sampling } from './sample';
import type { Supervisor } from './supervisor';

/** How many states may be explored to see what a constraint cuts off: a tenth of a second at most. */
const FREE_STATES = 20_000;

export interface Conducted {
  model?: Model;
  findings: Findings;
}

/** Reads the input and applies the method. A refusal becomes findings that hold only diagnostics. */
export async function conduct(
  experiment: Experiment,
  input: Input,
  supervisor: Supervisor,
  runTasks: (sampling: Sampling, readingDiagnostics: Diagnostic[]) => Promise<Findings>,
): Promise<Conducted> {
  const { method, methodOptions, readOptions } = experiment;
  const implementation = IMPLEMENTATIONS[method.name];
  let model: Model | undefined;
  let diagnostics: Diagnostic[] = [];
  let findings: Findings;
  try {
    if (implementation.style === 'observations')
      return { findings: await implementation.answer(input, methodOptions, supervisor) };
    ({ model, diagnostics } = await readModel(
      input,
      { ...readOptions, until: methodOptions.until },
      supervisor,
    ));
    if (!model) return { findings: { diagnostics } };
    if (!method.models.includes(model.type))
      throw new Refusal('unsupported', `${method.name} does not apply to this kind of model.`);
    findings =
      implementation.style === 'direct'
        ? implementation.answer(model, methodOptions, supervisor)
        : await runTasks(
            { experiment, model, supervisor, plan: implementation.plan(model, methodOptions, supervisor) },
            diagnostics,
          );
  } catch (thrown) {
    if (!(thrown instanceof Refusal)) throw thrown;
    findings = { diagnostics: [thrown.diagnostic] };
  }
  // `check` has made these checks itself, and more deeply.
  const chain = model && method.name !== 'check' ? builtChain(model) : undefined;
  const ownCodes = new Set(findings.diagnostics.map(({ code }) => code));
  const moves =
    chain && model?.type === 'events'
      ? checkMoves(model, chain, FREE_STATES, unattended(supervisor.limits))
      : [];
  const classes = chain ? [...checkClasses(chain), ...moves].filter(({ code }) => !ownCodes.has(code)) : [];
  return {
    model,
    findings: { ...findings, diagnostics: [...diagnostics, ...classes, ...findings.diagnostics] },
  };
}
