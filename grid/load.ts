import { existsSync } from 'node:fs';
import { BUILT_IN_NAMES, builtInCase } from './built-in.js';
import type { Case } from './case.js';
import { InputError } from './errors.js';
import { readInput } from './files.js';
import type { ReadOptions } from './readers/parse.js';
import { expectedOneOf, quote } from './words.js';

export interface LoadOptions extends ReadOptions {
  /** Seeds `synthetic:N`. Default 1. */
  seed?: number;
}

/** Loads a case file, or a built-in case by name. */
export async function loadCase(spec: string, options: LoadOptions = {}): Promise<Case> {
  const builtIn = builtInCase(spec, options.seed);
  if (builtIn) return builtIn;
  if (!/[./\\]/.test(spec) && !existsSync(spec)) {
    throw new InputError(`no file or built-in case is called ${quote(spec)}; ${expectedOneOf(spec, BUILT_IN_NAMES)}`);
  }
  const bytes = readInput(spec);
  // The readers' libraries are slow to load, and built-in cases do not need them.
  const { parseCase } = await import('./readers/parse.js');
  return parseCase(bytes, spec, options);
}
