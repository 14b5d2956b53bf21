const [NEXT, ALLOWED, STOPPED] = [0, 1, 2];
/** Progress is kept in 32 bits, as a share of one task. */
const WHOLE = 1e6;
const FIRST_PROGRESS = 3;

/** Where the threads of one batch take their tasks. It lives in shared memory, so nobody waits for a message. */
export class TaskBoard {
  constructor(readonly cells: Int32Array) {}

  static create(threads: number): TaskBoard {
    return new TaskBoard(new Int32Array(new SharedArrayBuffer(4 * (FIRST_PROGRESS + threads))));
  }

  /** The next task's position in the batch, once it is allowed; undefined when there is no more to do. */
  take(count: number): number | undefined {
    const position = Atomics.add(this.cells, NEXT, 1);
    while (position < count && !this.stopped) {
      const allowed = Atomics.load(this.cells, ALLOWED);
      if (position < allowed) return position;
      Atomics.wait(this.cells, ALLOWED, allowed, 100);
    }
    return undefined;
  }

  /** Lets tasks before `end` start. Holding the rest back bounds the parts that wait to be merged. */
  allow(end: number): void {
    Atomics.store(this.cells, ALLOWED, end);
    Atomics.notify(this.cells, ALLOWED);
  }

  stop(): void {
    Atomics.store(this.cells, STOPPED, 1);
    Atomics.notify(this.cells, ALLOWED);
  }

  get stopped(): boolean {
    return Atomics.load(this.cells, STOPPED) === 1;
  }

  setProgress(thread: number, fraction: number): void {
    this.cells[FIRST_PROGRESS + thread] = fraction * WHOLE;
  }

  /** The work done on unfinished tasks, in tasks. */
  get progress(): number {
    return this.cells.subarray(FIRST_PROGRESS).reduce((sum, share) => sum + share, 0) / WHOLE;
  }
}
