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
  @external("Math", "tanh") export declare function tanh(x: f64): f64;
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
