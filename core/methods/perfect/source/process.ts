/**
 * One stationary run of a source. The symbol at each time is a function of the draws up to that time.
 * Those at time 0 and before are worked out only when something reads them, all from the same draws;
 * later ones follow by the update rule.
 */
import { limitReached, type Limits } from '../../../limits';
import { Level, UNDECIDED } from '../../../model/memory/level';
import type { Memory } from '../../../model/memory/memory';
import type { Meter } from '../../../model/memory/pasts';
import type { Key } from '../../../random/key';
import { Stream } from '../../../random/stream';
import { EnvelopeRule } from './envelope-rule';
import { RuleTries, tooLarge } from './rule-tries';
import { BEYOND, Combiner, sizeOf, type Trie } from './trie';

export const SOURCE_RULES = ['trie', 'regeneration', 'envelope'] as const;
export type SourceRule = (typeof SOURCE_RULES)[number];

/** In operations. */
const DRAWING = 10;
const READING_A_SYMBOL = 3;
/** How far into an infinite family the tries go at first, and how much further on each later attempt. */
const FIRST_REACH = 63;
const FURTHER = 16;

export class Process {
  /** The time of the latest symbol. */
  now = 0;
  /** By steps back from time 0: the draws so far, and the symbols that have been worked out. */
  private readonly draws: number[] = [];
  private readonly symbols: number[] = [];
  private drawn = 0;
  /** The symbols after time 0, as far back as they are kept. */
  private readonly recent: Uint16Array | Uint32Array;
  private pastRandom = new Stream(new Uint32Array(8));
  private futureRandom = this.pastRandom;
  private readonly root: Level;
  /** By growing reach. */
  private readonly tries: RuleTries[] = [];
  private readonly firstReach: number;
  private readonly combiner: Combiner;
  private readonly envelope?: EnvelopeRule;

  constructor(
    { source, root, tails }: Memory,
    private readonly rule: SourceRule,
    private readonly limits: Limits,
    private readonly meter: Meter,
  ) {
    const size = source.alphabet.length;
    this.recent = new (size <= 2 ** 16 ? Uint16Array : Uint32Array)(
      2 ** Math.ceil(Math.log2(limits.pastSymbols)),
    );
    this.root = new Level(root);
    this.firstReach = tails.length > 0 ? FIRST_REACH : Infinity;
    this.combiner = new Combiner(size, meter);
    if (rule === 'envelope' && source.kernel.by === 'formula')
      this.envelope = new EnvelopeRule(source, source.kernel, this.root, limits, meter);
  }

  get stepsBack(): number {
    return this.drawn;
  }

  /** The past and the future have a stream each, so that what is read of one does not change the other. */
  seed(key: Key): void {
    const random = (this.pastRandom = new Stream(key));
    this.futureRandom = new Stream(key.map(() => random.below(2 ** 32)));
  }

  /** Begins another run at time 0. `known` is a stationary past, the latest first, from another sampler. */
  restart(known: readonly number[] = []): void {
    this.now = 0;
    this.drawn = known.length;
    for (let back = 0; back < known.length; back++) {
      this.draws[back] = NaN;
      this.symbols[back] = known[back];
    }
  }

  /** The draw that decides the symbol `back` steps before time 0. */
  drawAt(back: number): number {
    for (; this.drawn <= back; this.drawn++) {
      if (this.drawn >= this.limits.pastSymbols) throw this.tooDeep();
      this.draws[this.drawn] = this.pastRandom.uniform();
      this.symbols[this.drawn] = UNDECIDED;
      this.meter.charge(DRAWING);
    }
    return this.draws[back];
  }

  /** The latest symbol has lag 1. */
  symbolAt(lag: number): number {
    const time = this.now - lag + 1;
    if (time > 0) {
      if (lag > this.recent.length) throw this.tooDeep();
      return this.recent[time & (this.recent.length - 1)];
    }
    const back = 0 - time;
    this.drawAt(back);
    if (this.symbols[back] === UNDECIDED) this.symbols[back] = this.workOut(back);
    return this.symbols[back];
  }

  step(): void {
    const u = this.futureRandom.uniform();
    let level = this.root;
    let lag = 0;
    for (; u >= level.end; lag++) level = level.older(level.pasts.skips ? 0 : this.symbolAt(lag + 1));
    this.recent[++this.now & (this.recent.length - 1)] = level.symbolFor(u);
    this.meter.charge(DRAWING + lag * READING_A_SYMBOL);
  }

  private workOut(back: number): number {
    if (this.envelope) return this.byEnvelope(back, this.envelope);
    return this.rule === 'trie' ? this.byTries(back) : this.byRegeneration(back);
  }

  /**
   * Garivier's coupling into and from the past: go back until the symbol is the same for all pasts. A draw
   * may depend on a run of vast length, but s steps back settle only s symbols of it. So the tries stop at
   * some reach, and a sample that goes back further starts again with longer ones, on the same draws.
   */
  private byTries(wanted: number): number {
    const { root, limits, meter, combiner } = this;
    for (let attempt = 0, reach = this.firstReach; ; attempt++, reach *= FURTHER) {
      const tries = (this.tries[attempt] ??= new RuleTries(root, limits, meter, reach));
      let trie: Trie = tries.at(this.drawAt(wanted));
      for (let steps = 1; steps < reach && typeof trie !== 'number'; steps++) {
        trie = combiner.combine(tries.at(this.drawAt(wanted + steps)), trie);
        if (sizeOf(trie) > limits.trieNodes) throw tooLarge(limits);
      }
      if (typeof trie === 'number' && trie !== BEYOND) return trie;
    }
  }

  /**
   * Comets, Fernández and Ferrari's scheme: a draw that needs earlier symbols waits for them, and so back
   * to draws that need none. Only the symbols that this very past needs are worked out.
   */
  private byRegeneration(wanted: number): number {
    const waiting: { back: number; needed: number; level: Level }[] = [];
    let task = { back: wanted, needed: wanted + 1, level: this.root };
    for (;;) {
      this.meter.charge(2 * READING_A_SYMBOL);
      const symbol = task.level.symbolFor(this.draws[task.back]);
      if (symbol !== UNDECIDED) {
        this.symbols[task.back] = symbol;
        const next = waiting.pop();
        if (!next) return symbol;
        task = next;
      }
      this.drawAt(task.needed);
      if (this.symbols[task.needed] === UNDECIDED && !task.level.pasts.skips) {
        waiting.push(task);
        task = { back: task.needed, needed: task.needed + 1, level: this.root };
      } else task.level = task.level.older(this.symbols[task.needed++]);
    }
  }

  /** Goes forward from ever further back, with a hole at each symbol that cannot be decided yet. */
  private byEnvelope(wanted: number, rule: EnvelopeRule): number {
    const { draws, symbols, root } = this;
    symbols[wanted] = root.symbolFor(draws[wanted]);
    while (symbols[wanted] === UNDECIDED) {
      this.drawAt(2 * this.drawn - 1);
      for (let back = this.drawn - 1; back >= wanted; back--) {
        if (symbols[back] === UNDECIDED) symbols[back] = root.symbolFor(draws[back]);
        if (symbols[back] !== UNDECIDED) continue;
        const known = symbols.slice(back + 1, Math.min(this.drawn, back + 1 + rule.lookback));
        symbols[back] = rule.symbolFor(draws[back], known);
      }
    }
    return symbols[wanted];
  }

  private tooDeep(): Error {
    const what = 'A sample needs too long a past, and leaving it out would bias the others';
    return limitReached('pastSymbols', this.limits, what);
  }
}
