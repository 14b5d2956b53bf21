import type { SparseRows, TimeKind } from './chain';
import { findEntry } from './rows';

/** The communicating classes of a chain, numbered so that no transition leads to a higher class. */
export interface Classes {
  count: number;
  classOf: Uint32Array;
  /** Class `c` holds `members[start[c]]` to `members[start[c + 1] - 1]`, ascending. */
  start: Uint32Array;
  members: Uint32Array;
  /** The classes that cannot be left, in the order of their first states. */
  closed: Uint32Array;
  /** By class: the period of a closed class (1 in a CTMC), and 0 for a transient one. */
  period: Uint32Array;
}

type Rows = SparseRows & { kind?: TimeKind };

const UNASSIGNED = 0xffffffff;
const QUICK_PASSES = 8;
const [MARKED, SETTLED] = [1, 3];
const cache = new WeakMap<Rows, Classes>();
const roots = new WeakMap<Rows, number>();

/** Records that every state is reached from `root`, which spares `classesOf` a search. */
export function noteRoot(rows: Rows, root: number): void {
  roots.set(rows, root);
}

/** Linear in the number of transitions, and computed once for each chain. */
export function classesOf(rows: Rows): Classes {
  let classes = cache.get(rows);
  if (!classes) cache.set(rows, (classes = findClasses(rows)));
  return classes;
}

export function membersOf({ start, members }: Classes, index: number): Uint32Array {
  return members.subarray(start[index], start[index + 1]);
}

/** The states outside every closed class, ascending. */
export function transientStates({ classOf, period }: Classes): Uint32Array {
  return statesWhere(classOf.length, (state) => period[classOf[state]] === 0);
}

export function statesWhere(size: number, test: (state: number) => boolean): Uint32Array {
  const states = new Uint32Array(size);
  let count = 0;
  for (let state = 0; state < size; state++) if (test(state)) states[count++] = state;
  return count === size ? states : states.slice(0, count);
}

export function gcd(a: number, b: number): number {
  return b === 0 ? a : gcd(b, a % b);
}

function findClasses(rows: Rows): Classes {
  if (isPlainlyErgodic(rows)) {
    const [classOf, members] = [new Uint32Array(rows.size), statesWhere(rows.size, () => true)];
    return {
      count: 1,
      classOf,
      start: Uint32Array.of(0, rows.size),
      members,
      closed: Uint32Array.of(0),
      period: Uint32Array.of(1),
    };
  }
  const { count, classOf, depth } = strongComponents(rows);
  const start = new Uint32Array(count + 1);
  for (let state = 0; state < rows.size; state++) start[classOf[state] + 1]++;
  for (let index = 0; index < count; index++) start[index + 1] += start[index];
  const next = start.slice(0, count);
  const members = new Uint32Array(rows.size);
  for (let state = 0; state < rows.size; state++) members[next[classOf[state]]++] = state;

  const period = periods(rows, count, classOf, depth);
  const firstOfClosed = (state: number) =>
    period[classOf[state]] > 0 && members[start[classOf[state]]] === state;
  const closed = statesWhere(rows.size, firstOfClosed).map((state) => classOf[state]);
  return { count, classOf, start, members, closed, period };
}

/**
 * A shortcut for the usual case: a few passes in the order of memory, which are many times quicker than
 * a search, often show that every state reaches one root and is reached from it.
 */
function isPlainlyErgodic(rows: Rows): boolean {
  const { size, rowStart, target } = rows;
  const root = roots.get(rows) ?? 0;
  const settlesAll = (settle: (state: number, marks: Uint8Array) => boolean): boolean => {
    const marks = new Uint8Array(size).fill(MARKED, root, root + 1);
    let settled = 0;
    for (let pass = 0, before = -1; pass < QUICK_PASSES && before < settled && settled < size; pass++) {
      before = settled;
      for (let index = 0; index < size; index++) {
        const state = pass % 2 === 0 ? index : size - 1 - index;
        if (marks[state] === SETTLED || !settle(state, marks)) continue;
        marks[state] = SETTLED;
        settled++;
      }
    }
    return settled === size;
  };
  const leadsBack = (state: number, marks: Uint8Array) => {
    for (let entry = rowStart[state]; entry < rowStart[state + 1]; entry++)
      if (marks[target[entry]]) return true;
    return state === root;
  };
  let unreached = size - 1;
  const isReached = (state: number, marks: Uint8Array) => {
    if (!marks[state]) return false;
    for (let entry = rowStart[state], end = rowStart[state + 1]; entry < end && unreached > 0; entry++) {
      if (marks[target[entry]]) continue;
      marks[target[entry]] = MARKED;
      unreached--;
    }
    return true;
  };
  const isAperiodic = rows.kind === 'ctmc' || findEntry(rows, root, root) >= 0;
  return isAperiodic && settlesAll(leadsBack) && (roots.has(rows) || settlesAll(isReached));
}

/** Tarjan's algorithm, with the search path in an array. `depth` is each state's place on it. */
function strongComponents({ size, rowStart, target }: SparseRows) {
  const classOf = new Uint32Array(size).fill(UNASSIGNED);
  const depth = new Uint32Array(size);
  // 0 before the visit; then the lowest position on `open`, from 1, that the state is known to reach.
  const low = new Uint32Array(size);
  const open = new Uint32Array(size + 1);
  const path = new Uint32Array(size);
  const nextEntry = new Uint32Array(size);
  let count = 0;
  let openCount = 0;
  for (let root = 0; root < size; root++) {
    if (low[root] !== 0) continue;
    let top = 0;
    path[0] = open[(low[root] = ++openCount)] = root;
    nextEntry[0] = rowStart[root];
    while (top >= 0) {
      const state = path[top];
      const end = rowStart[state + 1];
      let entry = nextEntry[top];
      for (; entry < end && low[target[entry]] !== 0; entry++)
        low[state] = Math.min(low[state], low[target[entry]]);
      if (entry < end) {
        // The entry is read again on the way back, when the child's `low` is final.
        nextEntry[top] = entry;
        const child = target[entry];
        path[++top] = open[(low[child] = ++openCount)] = child;
        nextEntry[top] = rowStart[child];
        depth[child] = top;
        continue;
      }
      top--;
      if (open[low[state]] !== state) continue;
      for (const first = low[state]; openCount >= first; openCount--) {
        classOf[open[openCount]] = count;
        low[open[openCount]] = UNASSIGNED;
      }
      count++;
    }
  }
  return { count, classOf, depth };
}

/** The period divides `depth[from] + 1 - depth[to]` on every edge of a class, and is their gcd. */
function periods(rows: Rows, count: number, classOf: Uint32Array, depth: Uint32Array): Uint32Array {
  const { size, rowStart, target } = rows;
  const period = new Uint32Array(count).fill(rows.kind === 'ctmc' ? 1 : 0);
  const isLeft = new Uint8Array(count);
  for (let from = 0; from < size && !(count === 1 && period[0] === 1); from++) {
    const own = classOf[from];
    for (let entry = rowStart[from]; entry < rowStart[from + 1] && !isLeft[own]; entry++) {
      const to = target[entry];
      if (classOf[to] !== own) isLeft[own] = 1;
      else if (period[own] !== 1) period[own] = gcd(Math.abs(depth[from] + 1 - depth[to]), period[own]);
    }
  }
  return period.map((value, index) => (isLeft[index] ? 0 : Math.max(value, 1)));
}
