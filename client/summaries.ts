import { hasErrors } from '../core/diagnostics';
import type { Options } from '../core/methods/option';
import { findMethod } from '../core/methods/table';
import { formatEstimate } from '../core/report/format';
import { headlinesOf } from '../core/report/headline';
import type { Report } from '../core/report/report';

const LONGEST_HEADLINE = 120;
const MOST_STATES = 3;

/** A result in a few words. */
export function headlineOf(reports: readonly Report[]): string {
  const [report] = reports;
  const { diagnostics, stopped, hitting } = report;
  if (reports.length > 1) return `${reports.length} results in the panel`;
  const failure = diagnostics.find(({ severity }) => severity === 'error');
  if (failure) return `no answer: ${failure.code}`;
  // Beside a passage the rewards belong to another law, which there is no room to name.
  const parts = headlinesOf(hitting ? { ...report, rewards: [] } : report, MOST_STATES).map(
    ({ name, estimate }) => `${name} = ${formatEstimate(estimate)}`,
  );
  const warnings = [
    ...new Set(diagnostics.filter(({ severity }) => severity === 'warning').map(({ code }) => code)),
  ];
  const caveat = stopped ? 'stopped early: ' : warnings.length > 0 ? `(${warnings.join(', ')}) ` : '';
  // Whole parts only: a number cut short would be a wrong one.
  const shown = parts.filter((_, i) => parts.slice(0, i + 1).join(', ').length <= LONGEST_HEADLINE);
  return caveat + (shown.join(', ').replace(/\s+/g, ' ') || 'see the panel');
}

/** The options that repeat a `run` line, read back from its report or from the points of its sweep. */
export function optionsBehind(reports: readonly Report[]): Options {
  const answered = reports.filter(({ diagnostics }) => !hasErrors(diagnostics));
  const { command, options: reported, sweep: point } = answered[0] ?? reports[0];
  const options = withoutDefaults(command, reported);
  if (!point) return options;
  const { set = [], ...rest } = options;
  const fixed = [set]
    .flat()
    .map(String)
    .filter((setting) => !Object.hasOwn(point, setting.split('=')[0].trim()));
  const sweep = Object.keys(point).map(
    (name) => `${name}=${[...new Set(reports.map((report) => report.sweep?.[name]))].join(',')}`,
  );
  // What differs from point to point was the method's own choice.
  const shared = Object.entries(rest).filter(([key, value]) =>
    answered.every((report) => String(report.options[key]) === String(value)),
  );
  return { ...Object.fromEntries(shared), ...(fixed.length > 0 && { set: fixed }), sweep };
}

function withoutDefaults(command: string, options: Options): Options {
  const table = findMethod(command)?.options ?? {};
  const isDefault = ([key, value]: [string, unknown]): boolean =>
    key in table && 'default' in table[key] && table[key].default === value;
  return Object.fromEntries(Object.entries(options).filter((entry) => !isDefault(entry)));
}
