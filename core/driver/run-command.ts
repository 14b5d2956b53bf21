import type { Input } from '../formats/input';
import { failureReport, reporting } from '../report/failure';
import type { Findings, Law, Report, ReportSet, StateEstimate } from '../report/report';
import { ResultTable } from '../report/result-table';
import { exitStatus } from '../report/status';
import { assemble } from './assemble';
import { conduct, type Conducted } from './conduct';
import { type Experiment, experimentsOf } from './experiment';
import type { Host, Request } from './host';
import { sample } from './sample';
import { savedExperiments } from './saved-runs';
import { Supervisor } from './supervisor';

/** Later reports of a long sweep leave out their pictures, to keep the whole bounded. */
const MOST_ILLUSTRATED = 12;
const MOST_PREVIEWED_STATES = 1000;

/** Runs any command. Whatever is wrong with the model or the options comes back as diagnostics. */
export function runCommand({ command, input, options }: Request, host: Host): Promise<Report | ReportSet> {
  return reporting(command, async () => {
    const planned =
      command === 'run' ? await savedExperiments(input, options) : experimentsOf(command, options);
    if (!Array.isArray(planned)) return failureReport(command, planned.diagnostics);
    const reports = await runExperiments(planned, input, host);
    return command === 'run' || planned[0].sweep ? { format: 1, reports } : reports[0];
  });
}

async function runExperiments(experiments: Experiment[], input: Input, host: Host): Promise<Report[]> {
  const path = experiments[0].driverOptions.csv;
  const csv = path === undefined ? undefined : host.open(path);
  const table = new ResultTable(
    experiments.map(({ method, line, sweep }) => ({ command: method.name, line, sweep })),
  );
  csv?.write(table.header());

  const reports: Report[] = [];
  for (const [index, experiment] of experiments.entries()) {
    host.startExperiment?.(index);
    const supervisor = new Supervisor(
      experiment,
      experiments.length > 1 ? sharingProgress(host, index, experiments.length) : host,
    );
    const sharers = experiment.sweep ? experiments.length : 1;
    const { reportStates, reportBytes } = experiment.limits;
    const reportOf = ({ model, findings }: Conducted, most = Infinity): Report => {
      const room = {
        states: Math.min(most, Math.ceil(reportStates / sharers)),
        bytes: reportBytes / sharers,
      };
      return assemble(experiment, model, findings, room, supervisor.seconds);
    };

    const conducted = await conduct(experiment, input, supervisor, (sampling, readingDiagnostics) => {
      const preview = (findings: Findings): void => {
        const diagnostics = [...readingDiagnostics, ...findings.diagnostics];
        host.preview?.([
          ...reports,
          reportOf({ model: sampling.model, findings: { ...findings, diagnostics } }, MOST_PREVIEWED_STATES),
        ]);
      };
      return sample(sampling, host.execute, host.preview && !experiment.sweep ? preview : undefined);
    });
    const report = reportOf(conducted);
    // A misspelt parameter fails at every point alike.
    if (experiment.sweep && exitStatus(report) === 2 && index === 0) return [report];
    reports.push(index < MOST_ILLUSTRATED ? report : withoutPictures(report));
    if (csv) {
      const { distribution, final } = conducted.findings;
      for (const line of table.lines({
        ...report,
        distribution: entriesOf(report.distribution && distribution),
        final: entriesOf(report.final && final),
      }))
        csv.write(line);
    }
    if (index + 1 < experiments.length) host.preview?.(reports);
  }
  return reports;
}

function sharingProgress(host: Host, index: number, count: number): Host {
  return {
    ...host,
    progress: ({ stage, fraction = 0 }) =>
      host.progress({ stage: `${index + 1} of ${count}: ${stage}`, fraction: (index + fraction) / count }),
  };
}

function* entriesOf(law?: Law): Iterable<StateEstimate> {
  for (let index = 0; law && index < law.values.length; index++) yield law.entry(index);
}

function withoutPictures(report: Report): Report {
  return JSON.parse(
    JSON.stringify(report, (key, value: unknown) =>
      key === 'pictures' && typeof value === 'object' ? undefined : value,
    ),
  ) as Report;
}
