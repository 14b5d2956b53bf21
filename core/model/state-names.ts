import type { PackedStates, StateNames } from './chain';
import type { Variable } from './program';

const LONGEST_NAME = 200;
const LONGEST_PART = 60;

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

/** A long name is cut variable by variable, so that a large array does not hide those after it. */
export function shortStateName(variables: readonly Variable[], cells: ArrayLike<number>): string {
  const cut = (text: string, most: number): string => (text.length > most ? `${text.slice(0, most)}…` : text);
  const parts = variables.map((variable) => formatCells([variable], cells));
  const fits = parts.join(' ').length <= LONGEST_NAME;
  return cut(parts.map((part) => (fits ? part : cut(part, LONGEST_PART))).join(' '), LONGEST_NAME);
}

/** Such as `s[2, 0]`, for a position in the state. */
export function cellName({ name, shape, offset }: Variable, cell: number): string {
  const strides = shape.map((_, axis) => shape.slice(axis + 1).reduce((product, size) => product * size, 1));
  const indices = shape.map((size, axis) => Math.floor((cell - offset) / strides[axis]) % size);
  return shape.length > 0 ? `${name}[${indices.join(', ')}]` : name;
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
