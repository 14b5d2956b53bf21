import { allocate, createHeap } from '../../../kernel/wasm/heap';
import type { RandomMap } from '../../../model/chain';
import type { TimeBound } from '../family';
import type { MapTable } from './rule-table';
import { positionsOf } from './step-chain';

/** A file's own maps, on the states of a closed class. */
export function mapTable(written: RandomMap[], states: Uint32Array): MapTable {
  const maps = written.filter((map) => map.weight > 0);
  const size = states.length;
  const heap = createHeap();
  const end = allocate(heap, Float64Array, maps.length);
  const images = allocate(heap, Uint32Array, maps.length * size);
  const position = positionsOf(states, maps[0].image.length);
  let total = 0;
  maps.forEach(({ weight, image }, map) => {
    end[map] = total += weight;
    states.forEach((state, i) => (images[map * size + i] = position[image[state]]));
  });
  end.forEach((sum, map) => (end[map] = sum / total));
  return { layout: 'maps', heap, size, end, images };
}

/** How many different states each map leads to. */
function imageSizes({ size, end, images }: MapTable): number[] {
  return Array.from(end, (_, map) => new Set(images.subarray(map * size, (map + 1) * size)).size);
}

/** A constant map merges all trajectories at once (Vincent, proposition 7.1). */
export function constantMapBound(table: MapTable): TimeBound | undefined {
  const weight = (map: number): number => table.end[map] - (map > 0 ? table.end[map - 1] : 0);
  const probability = imageSizes(table).reduce((sum, count, map) => sum + (count === 1 ? weight(map) : 0), 0);
  return probability > 0 ? { steps: 1, probability } : undefined;
}

export function arePermutations(table: MapTable): boolean {
  return imageSizes(table).every((count) => count === table.size);
}
