import { execFileSync, spawnSync } from 'node:child_process';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';

const ARRAYS = ['firstLink', 'neighbour', 'weight', 'minMW', 'maxMW', 'c1', 'c2', 'lambda', 'outputMW', 'mismatchMW'];

/** Compiles linear.c, and gives a function like `runBareLoop`; nothing if there is no compiler. */
export function compileLoop() {
  const folder = mkdtempSync(join(tmpdir(), 'gridaccord-'));
  process.on('exit', () => rmSync(folder, { recursive: true, force: true }));
  const [source, program] = [join(import.meta.dirname, 'linear.c'), join(folder, 'linear')];
  const compiles = (compiler) => spawnSync(compiler, ['-O3', '-o', program, source]).status === 0;
  if (!(process.env.CC ? [process.env.CC] : ['cc', 'gcc', 'clang']).some(compiles)) return undefined;
  return (system, rounds) => {
    const arrays = ARRAYS.map((name) => system[name]);
    const input = Buffer.concat(arrays.map((array) => Buffer.from(array.buffer, array.byteOffset, array.byteLength)));
    const words = [system.lambda.length, system.neighbour.length, rounds, system.epsilon].map(String);
    return JSON.parse(execFileSync(program, words, { input }));
  };
}
