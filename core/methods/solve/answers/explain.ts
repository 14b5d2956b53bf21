import type { Findings } from '../../../report/report';
import type { Accuracy } from '../../../report/solve';
import type { Evidence, Technique } from '../linear/evidence';

type Explanation = Required<Pick<Findings, 'method'>> & { accuracy: Accuracy };

const TECHNIQUES: Record<Technique, { name: string; reason: string }> = {
  squaring: { name: 'matrix squaring', reason: 'For this horizon it is cheaper than taking every step.' },
  uniformisation: {
    name: 'uniformisation',
    reason: 'For this horizon it is cheaper than squaring the matrix.',
  },
  steps: { name: 'step by step', reason: 'For this horizon it is cheaper than squaring the matrix.' },
  aggregation: {
    name: 'multilevel aggregation',
    reason: 'Elimination would be costly, and plain sweeps were not enough.',
  },
  sweeps: {
    name: 'Gauss-Seidel sweeps',
    reason: 'Elimination would be costly, and the sweeps converged quickly.',
  },
  sparse: { name: 'sparse GTH elimination', reason: 'An order of states was found that keeps it cheap.' },
  dense: { name: 'GTH elimination', reason: 'The chain is small or dense.' },
  target: { name: 'normalising the target', reason: 'Some moves are too unlikely for a double to hold.' },
};

export const IN_FRACTIONS: Explanation = {
  method: { name: 'exact fractions', reason: 'The chain is small and its entries are rational.' },
  accuracy: { evidence: 'Computed without rounding.' },
};

export function explain({ methods, relativeError, absoluteError, hasSettled }: Evidence): Explanation {
  const used = (Object.keys(TECHNIQUES) as Technique[])
    .filter((key) => methods.has(key))
    .map((key) => TECHNIQUES[key]);
  const method = {
    name: used.map(({ name }) => name).join(', ') || 'graph search',
    reason: used[0]?.reason ?? 'The structure of the chain settles the answer.',
  };
  const [relative, absolute] = [relativeError, absoluteError].map(roundUp);
  const proof = hasSettled
    ? 'The law reaches its limit before this time, which'
    : 'A check of the balance equations';
  const evidence =
    relative > 0
      ? `${proof} proves a relative error below ${relative.toExponential()}.`
      : 'Nothing is subtracted, so even the smallest values are accurate to rounding.';
  const caveat =
    absolute > 0 ? ` That leaves out an absolute error of at most ${absolute.toExponential()}.` : '';
  return {
    method,
    accuracy: {
      evidence: evidence + caveat,
      ...(relative > 0 && { relativeError: relative }),
      ...(absolute > 0 && { absoluteError: absolute }),
    },
  };
}

function roundUp(bound: number): number {
  return Number((1.05 * bound).toPrecision(2));
}
