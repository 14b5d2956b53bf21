/** How fast a source forgets, and what that means for each way of sampling it. */
import { type Diagnostic, warning } from '../../diagnostics';
import type { Limits } from '../../limits';
import { formatNumber } from '../../report/format';
import type { Expression } from '../program';
import { childrenOf } from '../walk';
import { wordOf } from './context-tree';
import { Level } from './level';
import type { Memory } from './memory';
import { lawAfter } from './next-law';
import { DECIDED, sumOf } from './pasts';
import type { Span, Tail } from './tail';
import { writeRun, writeWord } from './words';

export interface Continuity {
  /** By depth, the least local coefficient over all words of that length; only the first ones. */
  coefficients: number[];
  /** Why neither rule can sample the source. */
  obstacle?: Diagnostic;
  /** Why the regeneration rule cannot, as a sentence. */
  againstRegeneration?: string;
}

const MOST_DEPTHS = 128;
const MOST_WORDS = 1024;
/** A family that has not settled by this level is taken never to. */
const DEEPEST_LEVEL = 2 ** 900;
/** The level at which a family's rate of settling is judged. */
const FAR_LEVEL = 2 ** 30;

export function continuityOf(memory: Memory, limits: Limits): Continuity {
  const coefficients = [];
  let open = [new Level(memory.root)];
  while (open.length > 0 && open.length <= MOST_WORDS && coefficients.length <= MOST_DEPTHS) {
    coefficients.push(open.reduce((least, { end }) => Math.min(least, end), 1));
    const older = open.flatMap((level) =>
      level.end < 1 ? memory.source.alphabet.map((_, s) => level.older(s)) : [],
    );
    open = [...new Set(older)];
  }
  const isFinite = memory.depth < Infinity || open.length === 0;
  const against = againstRegeneration(memory, coefficients[0]);
  // A source that regenerates has one stationary law, even if that is an endless run.
  const obstacle = isFinite
    ? undefined
    : (discontinuity(memory) ?? (against ? trap(memory, limits) : undefined));
  return { coefficients, obstacle, againstRegeneration: against };
}

function settledSpan(tail: Tail): Span {
  let span = tail.root;
  while (sumOf(span.first) < DECIDED && span.from < DEEPEST_LEVEL) span = tail.spanFrom(2 * span.from + 1);
  return span;
}

/** The limit of a family, as in `… 1 1 1 0`. */
function limitOf({ source }: Memory, { symbol, pattern }: Tail): string {
  const anchor = writeWord(source.alphabet, wordOf(pattern.repeats?.anchor ?? pattern));
  return `… ${writeRun(source.alphabet, symbol, 3)} ${anchor}`.trim();
}

function discontinuity(memory: Memory): Diagnostic | undefined {
  const { kernel, header } = memory.source;
  const consequence = 'Some draws may need the whole infinite past, so there are no exact samples.';
  if (kernel.by === 'formula') {
    const jump = kernel.probabilities.map((node) => findJump(node, new Set()).jump).find(Boolean);
    const message = `This jumps as a discounted sum varies, so the law of the next symbol cannot be shown to be continuous. ${consequence}`;
    return jump && warning('not-continuous', message, jump.range);
  }
  for (const tail of memory.tails) {
    const reached = sumOf(settledSpan(tail).first);
    if (reached >= DECIDED) continue;
    const message =
      `The law of the next symbol cannot be shown to settle as the past approaches ${limitOf(memory, tail)}: ` +
      `the bound on the continuity coefficient reaches ${formatNumber(reached, 4)}, not 1. ${consequence}`;
    return warning('not-continuous', message, header);
  }
  return undefined;
}

const JUMPING = new Set(['floor', 'ceil', 'div', 'mod', '==', '!=', '<', '<=', '>', '>=']);

/** Whether a value reads a discounted sum, and the first operation that makes such a value jump. */
function findJump(node: Expression, varying: Set<number>): { varies: boolean; jump?: Expression } {
  if (node.op === 'discounted') return { varies: node.ratio > 0 };
  if (node.op === 'local') return { varies: varying.has(node.slot) };
  let varies = false;
  for (const child of childrenOf(node)) {
    const found = findJump(child, varying);
    if (found.jump) return found;
    if (found.varies && node.op === 'bind' && child === node.value) varying.add(node.slot);
    varies ||= found.varies;
  }
  return { varies, jump: varies && 'fn' in node && JUMPING.has(node.fn) ? node : undefined };
}

/** A past of one symbol that repeats for ever is a stationary law of its own. */
function trap(memory: Memory, limits: Limits): Diagnostic | undefined {
  const { source, tails } = memory;
  const { kernel, alphabet, header } = source;
  const isSure = (probability: number): boolean => probability > 1 - 1e-12;
  const traps =
    kernel.by === 'formula'
      ? [...alphabet.keys()].filter((symbol) => isSure(lawAfter(source, kernel, [], symbol, limits)[symbol]))
      : tails
          .filter(
            (tail) => !tail.pattern.repeats?.anchor.parent && isSure(settledSpan(tail).first[tail.symbol]),
          )
          .map(({ symbol }) => symbol);
  if (traps.length === 0) return undefined;
  const message =
    `As a run of ${alphabet[traps[0]]} grows, the chance that it goes on tends to 1. The endless run is then ` +
    'a stationary law of its own, which no draw can rule out, so there are no exact samples. ' +
    'Keep that chance below 1, or end the memory at a finite depth.';
  return warning('reducible', message, header);
}

/** Comets, Fernández and Ferrari (2002) need the sum over n of the product of the first n coefficients to diverge. */
function againstRegeneration(memory: Memory, first: number): string | undefined {
  if (first === 0)
    return 'No symbol can follow every past, so the continuity coefficient at depth 0 is 0 and the source never regenerates.';
  const slow = memory.tails.find((tail) => FAR_LEVEL * (1 - sumOf(tail.spanFrom(FAR_LEVEL - 1).first)) > 1);
  return (
    slow &&
    `Toward the past ${limitOf(memory, slow)}, the continuity coefficient at depth k falls short of 1 by more than ` +
      '1/k, so the products of the coefficients have a finite sum and a regeneration may never come.'
  );
}
