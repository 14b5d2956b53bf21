import type { PackedStates, StateNames } from './chain';
import type { Variable } from './program';

export function stateName(names: StateNames, state: number): string {
  switch (names.scheme) {
    case 'list':
      return names.names[state];
    case 'index':
      return String(names.first + state);
    case 'packed':
      return formatCells(names.variables, unpackState(names, state));
  }
}

export function unpackState({ fields, words, wordsPerState }: PackedStates, state: number): Int32Array {
  return Int32Array.from(fields, ({ word, shift, bits, low, stride }) => {
    return low + stride * ((words[state * wordsPerState + word] >>> shift) % 2 ** bits);
  });
}

/** The name of an event model's state, such as `q=[0,2] busy=true`. */
export function formatCells(variables: readonly Variable[], cells: ArrayLike<number>): string {
  return variables.map((variable) => `${variable.name}=${formatVariable(variable, cells)}`).join(' ');
}

function formatVariable({ type, shape, offset }: Variable, cells: ArrayLike<number>): string {
  let next = offset;
  const format = (depth: number): string => {
    if (depth < shape.length)
      return `[${Array.from({ length: shape[depth] }, () => format(depth + 1)).join(',')}]`;
    const value = cells[next++];
    return type === 'bool' ? String(value !== 0) : String(value);
  };
  return format(0);
}
