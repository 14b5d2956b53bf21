import type { ComponentChildren, VNode } from 'preact';
import { useMemo } from 'preact/hooks';
import {
  formatEstimate,
  formatExact,
  formatInterval,
  formatNumber,
  formatValue,
} from '../../core/report/format';
import { type Estimate, numeric, type Report } from '../../core/report/report';
import { counted } from '../../core/text';
import { type Headline, headlinesOf, quantitiesOf } from '../../core/report/headline';
import { commandTitle, exactName, intervalName, lawName, lawOfHeadline, sentence } from '../wording';

const HEADLINE_STATES = 6;
/** An exact value may pass the end of an interval by this share through rounding alone. */
const ROUNDING = 1e-12;

interface AnswerProps {
  label: string;
  report: Report;
  pinned?: Report;
  stale: boolean;
  running: boolean;
  /** Beside the title. */
  actions?: ComponentChildren;
}

/** What the panel leads with: the numbers asked for, how far to trust them, and how they were made. */
export function Answer({ label, report, pinned, stale, running, actions }: AnswerProps): VNode {
  const headlines = useMemo(() => headlinesOf(report, HEADLINE_STATES), [report]);
  const earlier = useMemo(() => pinned && quantitiesOf(pinned), [pinned]);
  const pinnedText = (name: string): string | undefined => {
    const estimate = earlier?.get(name);
    if (!pinned || !estimate) return undefined;
    const law = lawOfHeadline(pinned, name);
    return [formatEstimate(estimate), law !== lawOfHeadline(report, name) && law].filter(Boolean).join(' ');
  };
  return (
    <section aria-label={label} aria-busy={running} class={stale ? 'answer stale' : 'answer'}>
      <div class="heading wrapping">
        <h2>
          {commandTitle(report)}
          <small>{question(report)}</small>
        </h2>
        {running && <span class="badge">so far</span>}
        {actions}
      </div>
      {report.stopped && !running && <StoppedNote />}
      {headlines.length > 0 && (
        <dl class="tiles">
          {headlines.map((headline) => (
            <Tile key={headline.name} {...headline} report={report} pinned={pinnedText(headline.name)} />
          ))}
        </dl>
      )}
      {headlines.some(({ isPicked, estimate }) => isPicked && estimate.low !== undefined) && (
        <small>
          These were picked for being the highest, so they tend to overstate. A reward that names a state
          gives it a fair interval.
        </small>
      )}
      <Provenance report={report} running={running} />
    </section>
  );
}

export function StoppedNote(): VNode {
  return (
    <p role="status" class="note warning">
      <strong>Stopped</strong> before the end. A run cut short leans toward quick samples, so it is not exact.
    </p>
  );
}

/** What the numbers answer. Beside a passage, each reward names its own law. */
function question(report: Report): string {
  const { command, rewards, distribution = [], hitting, solution, fit } = report;
  const parts = [];
  if (command === 'coupling') {
    parts.push('until all trajectories meet');
  } else if (fit && distribution.length === 0) {
    parts.push(fit.kind === 'dtmc' ? 'probabilities' : `rates per ${fit.unit ?? 'unit of time'}`);
  } else if (!hitting && (rewards?.length || distribution.length)) {
    if (!rewards?.length && distribution.length > HEADLINE_STATES)
      parts.push(distribution[0].low === undefined ? 'likeliest states' : 'states seen most');
    parts.push(lawName(report));
  }
  if (solution?.start !== undefined) parts.push(`starting from ${solution.start}`);
  return parts.length > 0 ? ` · ${parts.join(', ')}` : '';
}

function misses({ low, high, exact }: Estimate): boolean {
  if (exact === undefined || low === undefined || high === undefined) return false;
  const truth = numeric(exact);
  const slack = Number.isFinite(truth) ? ROUNDING * Math.abs(truth) : 0;
  return truth + slack < numeric(low) || truth - slack > numeric(high);
}

function Tile({ name, estimate, report, pinned }: Headline & { report: Report; pinned?: string }): VNode {
  const { low, exact, fraction } = estimate;
  const law = report.hitting && lawOfHeadline(report, name);
  return (
    <div>
      <dt>
        {name}
        {law && <small> {law}</small>}
      </dt>
      <dd class="value">
        {formatValue(estimate).replace('inf', '∞')}
        {fraction?.includes('/') && fraction.length <= 24 && <span class="fraction"> = {fraction}</span>}
      </dd>
      {low !== undefined && (
        <dd>
          {intervalName(report)} <b>{formatInterval(estimate)}</b>
        </dd>
      )}
      {exact !== undefined && (
        <dd>
          {exactName(report)} <b>{formatExact(exact, estimate)}</b>
          {misses(estimate) && ', outside the interval'}
        </dd>
      )}
      {pinned && (
        <dd>
          pinned <b>{pinned}</b>
        </dd>
      )}
    </div>
  );
}

function Provenance({ report, running }: { report: Report; running: boolean }): VNode {
  const { method, options, timing } = report;
  const facts = [
    ...[options.set ?? []].flat(),
    ...workDone(report),
    ...(running ? [] : [`${formatNumber(timing.seconds, 2)} s`]),
  ];
  return (
    <div class="provenance">
      {method && (
        <p>
          <strong>{sentence(method.name)}.</strong> {sentence(method.reason)}
        </p>
      )}
      <p>
        {facts.join(' · ')}
        {options.seed !== undefined && (
          <>
            {' · seed '}
            <code class="seed">{options.seed}</code>
          </>
        )}
      </p>
    </div>
  );
}

/** What was done, which is less than was asked for in a run that is stopped or still going. */
function workDone({ perfect, regeneration, simulation }: Report): string[] {
  const amounts = {
    sample: perfect?.samples,
    cycle: regeneration?.cycles,
    run: simulation?.runs,
    step: (regeneration ?? simulation)?.steps,
  };
  return Object.entries(amounts).flatMap(([unit, amount]) =>
    amount === undefined ? [] : counted(amount, unit),
  );
}
