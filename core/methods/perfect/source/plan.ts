import { summariseSource } from '../../../checks/source';
import { continuityOf } from '../../../model/memory/continuity';
import { memoryOf, review } from '../../../model/memory/memory';
import type { Source } from '../../../model/source';
import type { TrieTrace } from '../../../report/source';
import type { MethodContext } from '../../method';
import type { SampleRequest, SamplerPlan } from '../family';
import { chooseForSource } from './choose';
import { rewardRanges } from './rewards';
import type { SourceSetup } from './sampler';

const TRACED_SAMPLES = 4;
const NAMES = {
  trie: 'coupling into and from the past, rule trie',
  regeneration: 'going back to a regeneration, rule regeneration',
  envelope: 'coupling from the past, rule envelope',
};

export function planSource(
  source: Source,
  request: SampleRequest,
  context: MethodContext,
): SamplerPlan<SourceSetup, TrieTrace[]> {
  const memory = memoryOf(source, context);
  const continuity = continuityOf(memory, context.limits);
  const { setup, listed, cost, reason } = chooseForSource(memory, continuity, request, context);
  const summary = summariseSource(memory, continuity);
  return {
    setup,
    rule: listed?.rule ?? setup.rule,
    method: { name: listed?.method.name ?? NAMES[setup.rule], reason },
    diagnostics: review(source, context).diagnostics,
    cost,
    states: {
      width: 1,
      tally: true,
      count: source.alphabet.length,
      name: ([symbol]) => source.alphabet[symbol],
    },
    rewards: rewardRanges(source),
    time: listed?.time ?? { name: 'Steps back' },
    tracedSamples: TRACED_SAMPLES,
    describe: (traces) => ({
      answer: {
        source: { ...summary, pictures: summary.pictures && { ...summary.pictures, traces: traces.flat() } },
      },
    }),
  };
}
