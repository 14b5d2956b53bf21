import { applyBinary } from '../model/evaluate';
import type { ModuleBuilder } from './wasm/module';
import { F64 } from './wasm/values';

/**
 * Pass these to `instantiate`. Kernels use the host's own functions, so that they agree with the
 * interpreter to the last bit; V8 turns an imported `Math` function into a direct call.
 */
export const MATH_IMPORTS = {
  exp: Math.exp,
  log: Math.log,
  pow: Math.pow,
  mod: (x: number, y: number): number => applyBinary('mod', x, y),
};

export interface KernelMath {
  exp(x: F64): F64;
  log(x: F64): F64;
  pow(x: F64, y: F64): F64;
  mod(x: F64, y: F64): F64;
}

/** Call once for each module. */
export function importMath(builder: ModuleBuilder): KernelMath {
  const [exp, log] = ['exp', 'log'].map((name) => builder.import(name, { x: F64 }, F64));
  const [pow, mod] = ['pow', 'mod'].map((name) => builder.import(name, { x: F64, y: F64 }, F64));
  return {
    exp: (x) => exp({ x }),
    log: (x) => log({ x }),
    pow: (x, y) => pow({ x, y }),
    mod: (x, y) => mod({ x, y }),
  };
}
