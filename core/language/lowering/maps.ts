import type { RandomMap } from '../../model/chain';
import { ONE } from '../../model/rational';
import type { WrittenMatrix } from '../../model/written-matrix';
import { counted } from '../../text';
import { ALREADY_REPORTED, Mistake } from '../mistakes';
import type { DeclarationOf } from '../syntax/tree';
import { distinct, type Lowering } from './context';
import type { States } from './states';
import { fractionsOf, normalised, weightOf } from './weights';

/** The random maps, and the matrix that they define. */
export function writtenMaps(
  lowering: Lowering,
  declarations: DeclarationOf<'map'>[],
  states: States,
): { matrix: WrittenMatrix; maps: RandomMap[] } {
  const { mistakes, header } = lowering;
  const size = states.names.length;
  const read = distinct(declarations, (map) => map.name, mistakes).flatMap(
    (map) => mistakes.attempt(() => readMap(lowering, map, states)) ?? [],
  );
  if (read.length < declarations.length) throw ALREADY_REPORTED;
  const weights = normalised(
    read.map((map) => map.weight),
    declarations[0].range,
  );
  const perEntry = <Item>(items: Item[]) => items.flatMap((item) => states.names.map(() => item));
  const fractions = read.length * size <= 4096 ? fractionsOf(weights) : undefined;
  const places = states.mentions.map(({ range }) => range);
  return {
    maps: read.map((map, at) => ({ ...map, weight: weights[at].value })).filter((map) => map.weight > 0),
    matrix: {
      kind: 'dtmc',
      diagonal: 'ignored',
      size,
      names: { scheme: 'list', names: states.names },
      from: Uint32Array.from({ length: read.length * size }, (_, entry) => entry % size),
      to: Uint32Array.from(read.flatMap((map) => [...map.image])),
      value: Float64Array.from(perEntry(weights.map(({ value }) => value))),
      rounding: () => 0,
      ...(fractions && { exact: perEntry(fractions) }),
      places: { header, states: places },
      entryRange: (entry) => read[Math.floor(entry / size)].range,
      rowRange: (state) => places[state],
    },
  };
}

function readMap(
  lowering: Lowering,
  { name, weight, images, broken, range }: DeclarationOf<'map'>,
  states: States,
) {
  if (broken) throw ALREADY_REPORTED;
  const image = Uint32Array.from(images, (label) => states.find(label));
  if (image.length !== states.names.length) {
    const sizes = `${counted(image.length, 'image')}, and the chain has ${counted(states.names.length, 'state')}`;
    const remedy = states.declaration ? '' : " List the states in order with 'states'.";
    throw new Mistake('not-square', `This map gives ${sizes}.${remedy}`, range);
  }
  const share = weight ? weightOf(lowering, weight, 'A weight') : { value: 1, fraction: ONE };
  return { name: name.name, weight: share, image, range: name.range };
}
