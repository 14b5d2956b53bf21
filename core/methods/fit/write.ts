import { LINK } from '../../formats/observations/order';
import type { Observations } from '../../formats/observations/read-observations';
import { commaList } from '../../formats/write/markov';
import { writeLabel } from '../../language/syntax/labels';
import type { Fit } from '../../report/fit';
import { formatInterval, formatNumber } from '../../report/format';
import { counted } from '../../text';
import type { Transition } from './estimates';
import { lengthOf } from './timing';

/** Names are lined up only to this width. */
const WIDEST = 24;

/** The fitted chain as a `.markov` file, with each interval in a comment. */
export function* fittedModel(
  { names, states, links }: Observations,
  fit: Fit,
  transitions: readonly Transition[],
  { onlyLast, confidence }: { onlyLast: readonly number[]; confidence: number },
): Generator<string> {
  const labels = names.map(writeLabel);
  const step = fit.step && ` One step is ${lengthOf(fit.step, fit.unit)}.`;
  const scale = fit.kind === 'dtmc' ? step : fit.unit && ` Rates are per ${fit.unit}.`;
  yield `# Fitted from ${counted(fit.observations, 'observation')} in ${counted(fit.paths, 'path')}.${scale ?? ''}\n`;
  yield `# Each comment is a ${formatNumber(100 * confidence)}% interval. A transition that was never seen is left out.\n`;
  yield `${fit.kind}\n\n`;
  yield* commaList('states ', labels, '\n\n');

  const widthOf = (texts: string[]): number =>
    Math.min(
      WIDEST,
      texts.reduce((most, text) => Math.max(most, text.length), 0),
    );
  const [nameWidth, valueWidth] = [widthOf(labels), widthOf(transitions.map(({ written }) => written))];
  for (const { from, to, written, estimate } of transitions) {
    const [source, target] = [from, to].map((state) => labels[state].padEnd(nameWidth));
    yield `${source} -> ${target} : ${written.padEnd(valueWidth)}  # ${formatInterval(estimate())}\n`;
  }
  for (const label of onlyLast.map((state) => labels[state])) {
    yield `\n# ${label} was seen only as a last observation, so what follows it is not known.\n`;
    yield fit.kind === 'dtmc'
      ? `# Add its transitions, or make it absorbing:\n# ${label} -> ${label} : 1\n`
      : '# It is absorbing until you add its transitions.\n';
  }

  const starts = states.filter((_, at) => links[at] === LINK.newSubject);
  const counts = new Map<number, number>();
  for (const state of starts.toSorted()) counts.set(state, (counts.get(state) ?? 0) + 1);
  const items = [...counts].map(([state, count]) => `${labels[state]}: ${count}/${starts.length}`);
  yield* items.length > 1 ? commaList('\ninitial { ', items, ' }\n') : [`\ninitial ${labels[starts[0]]}\n`];
}
