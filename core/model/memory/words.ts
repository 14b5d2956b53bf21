/** A name or an integer; any other symbol is written in quotes. */
const BARE = /^([\p{ID_Start}_]\p{ID_Continue}*|0|-?[1-9]\d{0,14})$/u;

/** Shorter runs are written out. */
const LONG_RUN = 4;

export function writeRun(alphabet: readonly string[], symbol: number, count: number): string {
  const label = BARE.test(alphabet[symbol]) ? alphabet[symbol] : JSON.stringify(alphabet[symbol]);
  return count < LONG_RUN ? Array<string>(count).fill(label).join(' ') : `${label}^${count}`;
}

/** Symbols, oldest first, as a context writes them: `0 1^5 0`. */
export function writeWord(alphabet: readonly string[], symbols: readonly number[]): string {
  const runs = [];
  for (let start = 0, end = 1; start < symbols.length; end++) {
    if (symbols[end] === symbols[start]) continue;
    runs.push(writeRun(alphabet, symbols[start], end - start));
    start = end;
  }
  return runs.join(' ');
}
