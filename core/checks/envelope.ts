import { type Diagnostic, info, Refusal, warning } from '../diagnostics';
import { type Action, Derivation } from '../kernel/envelope/derivation';
import type { EventSystem } from '../model/event-system';
import { instanceCount } from '../model/walk';
import { listSome } from '../text';
import type { Work } from '../work';

/** Checks run as the user types, so larger models are left to `perfect`. */
const MOST_INSTANCES = 100_000;
const MOST_TERMS = 20_000;
const MOST_WARNINGS = 5;

/** Says which events are monotone. Unless the model was explored, it also warns of faults not ruled out. */
export function checkEnvelope(system: EventSystem, isExplored: boolean, work: Work): Diagnostic[] {
  let actions;
  try {
    const derivation = new Derivation(system, work, { mostTerms: MOST_TERMS });
    // Its own system may have more instances, where a `pick` has become an index.
    const instances = derivation.system.events.reduce((sum, event) => sum + instanceCount(event), 0);
    if (instances > MOST_INSTANCES) return [];
    actions = derivation.actions();
  } catch (thrown) {
    if (thrown instanceof Refusal && thrown.diagnostic.code !== 'timeout') return [];
    throw thrown;
  }
  // Under a constraint the extreme states are seldom allowed, so the order tells the user little.
  const order = actions.length > 0 && !system.constraint ? [describeMonotone(system, actions)] : [];
  return [...order, ...(isExplored ? [] : describeFaults(actions))];
}

export function describeFaults(actions: readonly Action[]): Diagnostic[] {
  const warnings = new Map<string, Diagnostic>();
  for (const { event, faults } of actions)
    for (const { what, range } of faults) {
      const message =
        `In the event ${event.name}, it may be that ${what}. The declared ranges do not rule that out, and there are ` +
        'too many states to tell whether it can be reached. Exact samples assume that it cannot: add a guard that says so.';
      warnings.set(`${range.line}:${range.column}:${what}`, warning('may-fault', message, range));
    }
  return [...warnings.values()].slice(0, MOST_WARNINGS);
}

function describeMonotone({ header }: EventSystem, actions: readonly Action[]): Diagnostic {
  const namesOf = (some: readonly Action[]): string[] => [...new Set(some.map(({ event }) => event.name))];
  const others = namesOf(actions.filter(({ isMonotone }) => !isMonotone));
  const monotone = namesOf(actions).filter((name) => !others.includes(name));
  const message =
    others.length === 0
      ? `Every event is monotone (${listSome(monotone)}): exact sampling needs only the lowest and the highest trajectory.`
      : `${monotone.length > 0 ? `Monotone: ${listSome(monotone)}. ` : ''}Not proved monotone: ${listSome(others)}. ` +
        'Exact sampling does not need that: it can bound each cell instead.';
  return info('monotone', message, header);
}
