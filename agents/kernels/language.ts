// The kernels are the rules' arithmetic, in the part of TypeScript that AssemblyScript also compiles: no closures and
// no destructuring, and `Real` spelt out wherever a whole number starts one. The build gives these names their meaning
// in WebAssembly (scripts/build-kernels.js).

export type Whole = number;
export type Real = number;
export type Wholes = Int32Array;
export type Reals = Float64Array;
export type Flags = Uint8Array;

export const { exp, sin, sqrt } = Math;

/** Single precision, whose roots take half the time. */
export const rough = Math.fround;
export const roughSqrt = (x: number): number => rough(sqrt(x));

export { clamp } from '../../grid/numbers.js';
