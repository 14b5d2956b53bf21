/** Decides which kind of model a file holds, and that every statement and option belongs to it. */
import { error } from '../../diagnostics';
import type { Model } from '../../model/model';
import type { Declaration, DeclarationOf } from '../syntax/tree';
import { lowerChain } from './chain';
import type { Lowering } from './context';
import { checkDefinitions } from './definitions';
import { lowerEventSystem } from './events';
import { lowerSource } from './source';

type Kind = Declaration['kind'];
type ModelKind = DeclarationOf<'header'>['model'];

const LISTED: Kind[] = ['states', 'initial', 'holding', 'target', 'energy'];
const EVERYWHERE: Kind[] = ['header', 'param', 'let', 'reward', 'run'];

/** Each form, with the statements that make a file one, and those that it may also have. */
const FORMS = {
  matrix: { noun: 'a matrix', own: ['matrix'], allowed: LISTED },
  transitions: { noun: 'a list of transitions', own: ['transition'], allowed: LISTED },
  maps: { noun: 'a set of maps', own: ['map'], allowed: LISTED },
  events: { noun: 'an event model', own: ['var', 'event'], allowed: ['constraint', 'target', 'energy'] },
  source: { noun: 'a source', own: ['alphabet', 'context', 'next'], allowed: [] },
} satisfies Record<string, { noun: string; own: Kind[]; allowed: Kind[] }>;

type Form = keyof typeof FORMS;

/** The form that the first telling statement gives the file. */
export function formOf(declarations: readonly Declaration[], model: ModelKind | undefined): Form | undefined {
  if (model === 'source') return 'source';
  const forms = ['matrix', 'transitions', 'maps', 'events'] as const;
  for (const { kind } of declarations) {
    const form = forms.find((candidate) => (FORMS[candidate].own as Kind[]).includes(kind));
    if (form) return form;
  }
  return undefined;
}

/** Why a statement cannot stand in a model, if it cannot. */
export function misplacement(kind: Kind, model: ModelKind, form: Form | undefined): string | undefined {
  const subject = kind === 'transition' ? 'A transition' : `'${kind}'`;
  if (model !== 'source' && (FORMS.source.own as Kind[]).includes(kind)) {
    return `${subject} belongs in a model that starts with 'source'.`;
  }
  if (form && ![...EVERYWHERE, ...FORMS[form].own, ...FORMS[form].allowed].includes(kind)) {
    const remedy =
      kind === 'initial' && form === 'events' ? " Give each variable its own, as in 'var x : 0..9 = 3'." : '';
    return `${subject} does not belong in ${FORMS[form].noun}.${remedy}`;
  }
  if (model === 'dtmc' && kind === 'holding') return `${subject} gives exit rates, so it belongs in a ctmc.`;
  if (model === 'ctmc' && (kind === 'target' || kind === 'energy')) return `${subject} belongs in a dtmc.`;
  return undefined;
}

export function lowerModel(whole: Lowering, model: ModelKind): Model | undefined {
  const { tree, mistakes, header } = whole;
  const form = formOf(tree.declarations, model);
  const verdicts = new Map<Kind, string | undefined>();
  const declarations = tree.declarations.filter(({ kind, keyword }) => {
    if (!verdicts.has(kind)) verdicts.set(kind, misplacement(kind, model, form));
    const verdict = verdicts.get(kind);
    if (verdict) mistakes.add(error('syntax', verdict, keyword));
    return !verdict;
  });
  const lowering = { ...whole, tree: { ...tree, declarations } };
  checkOptions(lowering, model, form);
  if (model === 'source') return lowerSource(lowering);
  if (form === 'events') return lowerEventSystem(lowering, model);
  if (form) return lowerChain(lowering, model);
  const message =
    "The model is empty. Add a 'matrix', transitions such as 'a -> b : 0.5', or variables and events.";
  if (!mistakes.failed) mistakes.add(error('syntax', message, header));
  if (declarations.every(({ kind }) => kind !== 'states')) checkDefinitions(lowering);
  return undefined;
}

function checkOptions(
  { options, mistakes, header }: Lowering,
  model: ModelKind,
  form: Form | undefined,
): void {
  if (options.kind && options.kind !== model) {
    mistakes.add(
      error(
        'usage',
        `The file says that it is a ${model}, so --kind ${options.kind} does not apply.`,
        header,
      ),
    );
  }
  if (!form || form === 'matrix' || form === 'transitions') return;
  for (const flag of ['transpose', 'normalize', 'absorb'] as const) {
    if (options[flag]) mistakes.add(error('usage', `--${flag} does not apply to ${FORMS[form].noun}.`));
  }
}
