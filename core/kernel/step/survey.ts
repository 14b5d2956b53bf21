/** Finds, once for a model, which terms of a sum, or which instances, concern each cell. */
import { Refusal } from '../../diagnostics';
import type { Expression } from '../../model/program';
import type { ExpressionCompiler } from '../expressions';
import { bindInstance, type Span } from '../instances';
import { Machine } from '../machine';
import type { Body } from '../wasm/body';
import { element, I32 } from '../wasm/values';
import { Footprint } from './footprint';
import { Links } from './links';

/** Past this many pairs of a term and a cell, a table would cost more than it saves. */
const MOST_LINKS = 2 ** 24;
/** A first try with little room spares most models a large reservation of memory. */
const USUAL_LINKS = 2 ** 20;

export interface Surveyor {
  compiler: ExpressionCompiler;
  /** Emits the start of the next term, which the values of `labels` tell from the others. */
  term(known: readonly number[], labels?: readonly I32[]): Footprint;
}

export interface Survey {
  count: number;
  /** The labels of each term in turn. */
  labels: Int32Array;
  /** Builds the table in the machine's heap. */
  links(): Links;
}

/**
 * Compiles and runs the code of `parts` in a module of its own. Undefined if the table would be too large,
 * or if that code faults: it also follows paths that no state takes.
 */
export function survey(
  machine: Machine,
  stored: readonly Expression[],
  parts: readonly ((surveyor: Surveyor) => void)[],
  room = USUAL_LINKS,
): Survey | undefined {
  const { system, work } = machine;
  const scout = new Machine(system, work);
  const sources = system.cellCount + stored.length;
  const [touched, labels] = [scout.integers(room), scout.integers(room)];
  const [latestTerm, counts] = [scout.integers(sources), scout.integers(3)];
  const [termCount, touchCount, labelCount] = [0, 4, 8].map((offset) => counts.byteOffset + offset);

  const emitPart = (f: Body, build: (surveyor: Surveyor) => void): void => {
    const append = (array: Int32Array, count: number, value: I32): void => {
      f.if(I32.load(count).eq(room), () => scout.charge(f, Infinity));
      f.store(element(array, I32.load(count)), value);
      f.store(count, I32.load(count).add(1));
    };
    const touch = (position: I32): void => {
      const cell = f.let(position);
      f.if(I32.load(element(latestTerm, cell)).ne(I32.load(termCount)), () => {
        f.store(element(latestTerm, cell), I32.load(termCount));
        append(touched, touchCount, cell);
      });
    };
    const compiler = scout.compiler(f, { name: () => 'a survey', stateless: true });
    const sourceOf = (node: Expression): number | undefined =>
      stored.includes(node) ? system.cellCount + stored.indexOf(node) : undefined;
    build({
      compiler,
      term: (known, values = []) => {
        f.store(termCount, I32.load(termCount).add(1));
        append(touched, touchCount, I32.of(-1));
        for (const value of values) append(labels, labelCount, value);
        return new Footprint(compiler, new Set(known), touch, sourceOf);
      },
    });
  };
  const calls = parts.map((build, at) =>
    scout.builder.define(`part${at}`, {}, undefined, (f) => emitPart(f, build))({}),
  );
  scout.builder.define('run', {}, undefined, (f) => f.emit(calls));
  let interruption: unknown;
  scout.onPause = () => {
    try {
      machine.onPause();
    } catch (thrown) {
      throw (interruption = thrown);
    }
  };
  try {
    scout.start<{ run(): void }>().run();
  } catch (thrown) {
    if (!(thrown instanceof Refusal) || thrown === interruption) throw thrown;
    return room < MOST_LINKS && counts.includes(room)
      ? survey(machine, stored, parts, MOST_LINKS)
      : undefined;
  }
  return {
    count: counts[0],
    labels: labels.subarray(0, counts[2]),
    links: () => new Links(machine, sources, touched.subarray(0, counts[1])),
  };
}

/** A survey whose terms are the instances. */
export function surveyInstances(
  machine: Machine,
  spans: readonly Span[],
  stored: readonly Expression[],
  trace: (footprint: Footprint, span: Span) => void,
): Links | undefined {
  const parts = spans.map((span) => ({ compiler, term }: Surveyor): void => {
    compiler.f.for(span.first, span.first + span.count, (instance) => {
      bindInstance(compiler, span, instance);
      const footprint = term(span.event.indices.map(({ slot }) => slot));
      trace(footprint, span);
    });
  });
  return survey(machine, stored, parts)?.links();
}
