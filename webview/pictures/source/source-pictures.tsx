import type { VNode } from 'preact';
import type { SourceSummary } from '../../../core/report/source';
import { spansDecades } from '../../drawing/axes';
import { Figure } from '../../drawing/figure';
import { LineChart } from '../../drawing/line-chart';
import { ContextTreeFigure, DepthRuleFigure } from './contexts';
import { TrieFigure } from './trie';

interface SourceProps {
  source: SourceSummary;
  /** The rule that drew the samples, if any were drawn. */
  rule?: string;
}

export function SourcePictures({ source: { alphabet, pictures }, rule }: SourceProps): VNode | null {
  if (!pictures) return null;
  const { tree, continuity, traces } = pictures;
  // An envelope, and a source coupled as a listed chain, lay out the draw in another way.
  const readsByDepth = rule === undefined || ['trie', 'regeneration'].includes(rule);
  return (
    <>
      {traces?.length ? <TrieFigure traces={traces} alphabet={alphabet} /> : null}
      <ContextTreeFigure tree={tree} alphabet={alphabet} />
      {readsByDepth && <DepthRuleFigure tree={tree} alphabet={alphabet} />}
      {continuity.x.length > 1 && (
        <Figure
          title="How far the memory reaches"
          caption="The least chance, over all pasts, that so many of the latest symbols decide the next one."
        >
          <LineChart
            lines={[{ ...continuity, dots: continuity.x.length <= 24 }]}
            x={{ label: 'depth (symbols)', whole: true, log: spansDecades(continuity.x) }}
            y={{ label: 'probability', domain: [0, 1] }}
            height={180}
          />
        </Figure>
      )}
    </>
  );
}
