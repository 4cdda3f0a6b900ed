// Where a host's arrays live and its kernels run: as JavaScript, or as WebAssembly made from the same source.
// The two give the same numbers to the last bit.
import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import * as kernels from './kernels/index.js';

type Numbers = Float64Array | Int32Array | Uint8Array;
interface Kind<T> {
  new (length: number): T;
  new (buffer: ArrayBuffer, byteOffset: number, length: number): T;
}

export interface Workspace {
  readonly kernels: typeof kernels;
  /** A new array of zeros. */
  create<T extends Numbers>(kind: Kind<T>, length: number): T;
  /** The array, or the copy that takes its place here. */
  keep<T extends Numbers>(array: T): T;
  /** What to pass to a kernel for an array of this workspace. */
  at<T extends Numbers>(array: T): T;
  /** What to pass to a kernel for a record of arrays. It can read those from elsewhere, as of the last `refresh`. */
  bind<T extends object>(layout: new () => T, arrays: T): T;
  refresh(): void;
}

export const plainWorkspace: Workspace = {
  kernels: { ...kernels },
  create: (kind, length) => new kind(length),
  keep: (array) => array,
  at: (array) => array,
  bind: (_, arrays) => arrays,
  refresh() {},
};

/** Below this many agents, WebAssembly does not repay its set-up. */
const FEWEST_AGENTS = 40;
/** Enough for any rule and its mail. Pages that are never written cost no memory. */
const [BYTES_AN_AGENT, BYTES_A_LINK_END] = [192, 128];
const PAGE_BYTES = 65_536;
const LINE_BYTES = 64;

let compiled: WebAssembly.Module | undefined;

function compiledWorkspace(agents: number, linkEnds: number): Workspace {
  compiled ??= new WebAssembly.Module(readFileSync(createRequire(import.meta.url).resolve('#kernels.wasm')));
  const pages = 2 + Math.ceil((agents * BYTES_AN_AGENT + linkEnds * BYTES_A_LINK_END) / PAGE_BYTES);
  const memory = new WebAssembly.Memory({ initial: pages, maximum: pages });
  const { buffer } = memory;
  const { exports } = new WebAssembly.Instance(compiled, { env: { memory }, Math: { sin: Math.sin, exp: Math.exp } });
  const mirrors: [copy: Numbers, original: Numbers][] = [];
  // The first page is the module's own.
  let used = PAGE_BYTES;

  function create<T extends Numbers>(kind: Kind<T>, length: number): T {
    const array = new kind(buffer, used, length);
    used += LINE_BYTES * Math.ceil(array.byteLength / LINE_BYTES);
    return array;
  }

  function keep<T extends Numbers>(array: T): T {
    const copy = create(array.constructor as Kind<T>, array.length);
    copy.set(array);
    return copy;
  }

  function addressOf(array: Numbers): number {
    if (array.buffer === buffer) return array.byteOffset;
    const copy = keep(array);
    mirrors.push([copy, array]);
    return copy.byteOffset;
  }

  // A compiled kernel takes an address wherever its source takes an array or a record.
  return {
    kernels: { ...exports } as typeof kernels,
    create,
    keep,
    at: (array) => array.byteOffset as never,
    bind(layout, arrays) {
      const addresses = Object.keys(new layout()).map((name) => addressOf(arrays[name as never]));
      return keep(Int32Array.from(addresses)).byteOffset as never;
    },
    refresh: () => mirrors.forEach(([copy, original]) => copy.set(original)),
  };
}

/** The faster workspace for a host of this size, of those that this process can have. */
export function workspaceFor(agents: number, linkEnds: number): Workspace {
  try {
    return agents < FEWEST_AGENTS ? plainWorkspace : compiledWorkspace(agents, linkEnds);
  } catch {
    // WebAssembly may be switched off, short of address space, or left behind by a bundler.
    return plainWorkspace;
  }
}

/** Agents stepped at a time: few enough that their links stay in the nearest cache from one kernel to the next. */
export const BATCH = 128;
