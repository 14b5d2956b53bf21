import { quickLongRun } from '../methods/solve/quick';
import type { Chain } from '../model/chain';
import { classesOf } from '../model/classes';
import { stateName } from '../model/state-names';
import type { ChainPictures, HeatMap, StateGraph, StateNode } from '../report/check';
import { forPicture } from '../report/pictures';
import type { Work } from '../work';

const GRAPH_STATES = 60;
const GRAPH_EDGES = 300;
const HEAT_MAP_BINS = 80;

export function chainPictures(chain: Chain, work: Work): ChainPictures {
  const isSmall = chain.size <= GRAPH_STATES && chain.rowStart[chain.size] <= GRAPH_EDGES;
  return isSmall ? { graph: stateGraph(chain, work) } : { heatMap: heatMap(chain) };
}

function stateGraph(chain: Chain, work: Work): StateGraph {
  const { classOf, closed } = classesOf(chain);
  const law = quickLongRun(chain, work);
  const edges: StateGraph['edges'] = [];
  const nodes = Array.from(classOf, (index, from): StateNode => {
    for (let entry = chain.rowStart[from]; entry < chain.rowStart[from + 1]; entry++)
      edges.push({ from, to: chain.target[entry], value: forPicture(chain.value[entry]) });
    const range = chain.places?.states?.[from];
    return {
      state: stateName(chain.names, from),
      ...(closed.includes(index) && { closedClass: closed.indexOf(index) }),
      ...(law && { probability: forPicture(law[from]) }),
      ...(chain.initial.states.includes(from) && { initial: true }),
      ...(range && { range }),
    };
  });
  return { nodes, edges };
}

function heatMap({ size, rowStart, target, value, names }: Chain): HeatMap {
  const statesPerBin = Math.ceil(size / HEAT_MAP_BINS);
  const bins = Math.ceil(size / statesPerBin);
  const means = new Float64Array(bins * bins);
  for (let from = 0; from < size; from++) {
    const bin = Math.floor(from / statesPerBin);
    const height = Math.min(statesPerBin, size - bin * statesPerBin);
    for (let entry = rowStart[from]; entry < rowStart[from + 1]; entry++)
      means[bin * bins + Math.floor(target[entry] / statesPerBin)] += value[entry] / height;
  }
  const labels = Array.from({ length: bins }, (_, bin) => stateName(names, bin * statesPerBin));
  return { bins, statesPerBin, labels, values: Array.from(means, forPicture) };
}
