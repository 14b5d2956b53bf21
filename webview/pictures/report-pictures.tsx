import type { VNode } from 'preact';
import type { Report } from '../../core/report/report';
import { lawName } from '../wording';
import { CouplingPictures } from './coupling/comparison';
import { FromThePast } from './coupling/from-the-past';
import { RuleFigure } from './coupling/strips';
import { TimesFigure } from './coupling/times';
import { DistributionFigure } from './distribution';
import { EnvelopePictures } from './envelope';
import { FitPictures } from './fit';
import { HeatMapFigure } from './heat-map';
import { RegenerativePictures } from './regenerative';
import { SimulatePictures } from './simulate';
import { ArrivalFigure, SolvePictures } from './solve';
import { SourcePictures } from './source/source-pictures';
import { StateGraphFigure } from './state-graph';

/** Every picture that a report has the data for, in the order shown. */
export function ReportPictures({ report, pinned }: { report: Report; pinned?: Report }): VNode {
  const { fit, perfect, envelope, source, regeneration, simulation, structure, distribution, final } = report;
  const { diagrams, strips, times } = perfect?.pictures ?? {};
  const { graph, heatMap } = structure?.pictures ?? {};
  const rates = report.model?.kind === 'ctmc';
  return (
    <>
      {diagrams?.length ? (
        <FromThePast diagrams={diagrams} strips={strips} />
      ) : (
        strips && <RuleFigure strips={strips} />
      )}
      {envelope?.pictures && <EnvelopePictures {...envelope.pictures} />}
      {fit && <FitPictures fit={fit} report={report} />}
      {source && <SourcePictures source={source} rule={perfect?.rule} />}
      <ArrivalFigure report={report} />
      {distribution?.length ? (
        <DistributionFigure
          title={`Distribution ${lawName(report)}`}
          quantity={simulation ? 'share of time' : 'probability'}
          law={distribution}
          pinned={pinned?.distribution}
          pinnedLaw={pinned && lawName(pinned) !== lawName(report) ? lawName(pinned) : undefined}
          report={report}
        />
      ) : null}
      {perfect && times && <TimesFigure run={perfect} times={times} />}
      <CouplingPictures report={report} />
      <SolvePictures report={report} />
      {regeneration?.pictures && <RegenerativePictures pictures={regeneration.pictures} report={report} />}
      {simulation?.pictures && <SimulatePictures pictures={simulation.pictures} report={report} />}
      {final?.length && simulation?.runs !== 1 ? (
        <DistributionFigure
          title="Final state"
          quantity="probability"
          law={final}
          pinned={pinned?.final}
          report={report}
        />
      ) : null}
      {graph && <StateGraphFigure graph={graph} rates={rates} />}
      {heatMap && <HeatMapFigure map={heatMap} rates={rates} />}
    </>
  );
}
