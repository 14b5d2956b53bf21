import { checkModel } from '../checks/check-model';
import type { Parameter } from '../formats/input';
import { readModel } from '../formats/read-model';
import type { Report } from '../report/report';
import { unattended } from '../work';
import { assemble } from './assemble';
import { experimentsOf } from './experiment';
import type { Request } from './host';

export interface Preview {
  report: Report;
  parameters: Parameter[];
}

/** A quick `check`, for the panel to redraw as the text changes. */
export async function previewOf(input: Request['input'], options: Request['options']): Promise<Preview> {
  const [experiment] = experimentsOf('check', options);
  const work = unattended(experiment.limits);
  const { model, diagnostics, parameters = [] } = await readModel(input, experiment.readOptions, work);
  const findings = model ? checkModel(model, 'quick', work) : { diagnostics: [] };
  const all = [...diagnostics, ...findings.diagnostics];
  return {
    report: assemble(experiment, model, { ...findings, diagnostics: all }, { states: 0, bytes: 0 }, 0),
    parameters,
  };
}
