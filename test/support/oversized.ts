const chain = (count, line) => Array.from({ length: count }, (_, i) => line(i + 1)).join('\n');

/** Short texts that go past a limit at its default while they are read, each with that limit's name. */
export const OVERSIZED = [
  { limit: 'nesting', what: 'parentheses', text: `dtmc\na -> a : ${'('.repeat(1e5)}1${')'.repeat(1e5)}` },
  {
    limit: 'nesting',
    what: 'blocks',
    text: `dtmc\nvar x : bool\nevent e { ${'if x { '.repeat(1e4)}${'}'.repeat(1e4)} }`,
  },
  {
    limit: 'nesting',
    what: 'definitions',
    text: `dtmc\n${chain(1e4, (i) => `let a${i} = a${i + 1} + 1`)}\nlet a10001 = 0\na -> a : 1`,
  },
  {
    limit: 'arrayCells',
    what: 'a variable',
    text: 'dtmc\nvar s[1e5, 1e5] : bool\nevent e { s[0, 0] = true }',
  },
  { limit: 'arrayCells', what: 'a constant', text: 'dtmc\nlet a = [i for i in 0..1e12]\na -> a : 1' },
  {
    limit: 'arrayCells',
    what: 'event instances',
    text: 'dtmc\nvar x : bool\nevent e(i in 0..1e9, j in 0..1e9) { x = i < j }',
  },
  { limit: 'evaluationWork', what: 'a sum', text: 'dtmc\nlet n = sum(i for i in 0..1e15)\na -> a : 1' },
  {
    limit: 'evaluationWork',
    what: 'functions that double',
    text: `dtmc\nvar x : 0..1\nevent e { x = 1 - x }\nreward r = f60(x)\nlet f0(a) = a + x\n${chain(60, (i) => `let f${i}(a) = f${i - 1}(a) + f${i - 1}(a + 1)`)}`,
  },
  { limit: 'states', what: 'a header', extension: 'tra', text: '2000000000 1\n0 0 1\n' },
  {
    limit: 'trieNodes',
    what: 'a family of contexts',
    text: 'source\nalphabet 0, 1\ncontext 0 1^k for k in 0..1e9 : 0.5, 0.5\ncontext 1^1000000001 : 0.5, 0.5',
  },
].map((input) => ({ extension: 'markov', ...input }));

/**
 * The program and arguments that run Node under caps which the system enforces. The cap on time is on
 * CPU time, so a busy machine does not matter. Windows has no such caps, and macOS none on memory.
 */
export function cappedNode(args, { megabytes = 1500, cpuSeconds = 20 } = {}) {
  if (process.platform === 'win32') return [process.execPath, args];
  const caps = `ulimit -c 0; ulimit -t ${cpuSeconds}; ulimit -d ${1024 * megabytes}`;
  return ['sh', ['-c', `${caps}; exec "$@"`, 'sh', process.execPath, ...args]];
}
