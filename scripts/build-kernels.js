// Compiles agents/kernels/ a second time, to WebAssembly.
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import asc from 'assemblyscript/asc';

const root = join(import.meta.dirname, '..');

// Stands in for language.ts. Without bounds checks, a StaticArray is only the address of its first entry.
const LANGUAGE = `
  export type Whole = i32;
  export type Real = f64;
  export type Wholes = StaticArray<i32>;
  export type Reals = StaticArray<f64>;
  export type Flags = StaticArray<u8>;
  @external("Math", "sin") export declare function sin(x: f64): f64;
  @external("Math", "exp") export declare function exp(x: f64): f64;
  @inline export function rough(x: f64): f32 {
    return f32(x);
  }
  @inline export function roughSqrt(x: f32): f32 {
    return f32x4.extract_lane(f32x4.sqrt(f32x4.splat(x)), 0);
  }
  // The scalar instruction would wait for the last value in its register.
  @inline export function sqrt(x: f64): f64 {
    return f64x2.extract_lane(f64x2.sqrt(f64x2.splat(x)), 0);
  }
  // Only the vector instructions choose without a branch, which would often be mispredicted.
  @inline export function clamp(value: f64, min: f64, max: f64): f64 {
    return f64x2.extract_lane(f64x2.pmin(f64x2.pmax(f64x2.splat(value), f64x2.splat(min)), f64x2.splat(max)), 0);
  }`;

/** Every call is inlined, and the records of arrays are laid out as in C. */
function readFile(name) {
  const path = name.replace('.js.ts', '.ts');
  if (path.endsWith('language.ts')) return LANGUAGE;
  if (!path.endsWith('.ts')) return null;
  return readFileSync(join(root, path), 'utf8')
    .replace(/^(export )?function /gm, '@inline $&')
    .replace(/^export class /gm, '@unmanaged export class ')
    .replace(/(\w)!:/g, '$1:')
    .replace(/([{,]\s*)type /g, '$1');
}

const flags = '-O3 --enable simd --runtime stub --uncheckedBehavior always --noAssert --importMemory --use abort=';
const { error } = await asc.main(['agents/kernels/index.ts', '--outFile', 'kernels.wasm', ...flags.split(' ')], {
  readFile,
  writeFile: (name, bytes) => writeFileSync(join(root, 'dist/agents', name), bytes),
  stderr: process.stderr,
});
if (error) throw error;
