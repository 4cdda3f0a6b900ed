import type { Case } from './case.js';
import { InputError, within } from './errors.js';
import { LIMITS, checkNumber, checkSize, type Range } from './limits.js';
import { quote } from './words.js';

export interface ExpansionBus {
  /** 3 and "3" are the same bus. */
  id: string | number;
  /** Default 0. */
  loadMW?: number;
  /** The bus may generate anything from 0 to this. Default 0. */
  capacityMW?: number;
}

/** A right of way for identical circuits in parallel. */
export interface Corridor {
  /** What results call it. Default `from-to`, with `#2`, `#3` and so on where that name is taken. */
  id?: string | number;
  from: string | number;
  to: string | number;
  /** Of one circuit, in per unit. */
  reactance: number;
  /** Of one circuit. */
  limitMW: number;
  /** Default 0. */
  existing?: number;
  maxNew: number;
  costPerCircuit: number;
}

export interface ExpansionCase extends Pick<Case, 'name' | 'warnings' | 'source'> {
  /** Default 100. It scales the angles and nothing else. */
  baseMVA?: number;
  buses: ExpansionBus[];
  corridors: Corridor[];
}

/** A case with every default filled in. */
export interface CheckedExpansion extends ExpansionCase {
  baseMVA: number;
  buses: Required<ExpansionBus>[];
  corridors: (Required<Corridor> & { id: string })[];
}

type List = 'buses' | 'corridors';

const MOST = { buses: 1000, corridors: 5000, candidates: 10_000 };
const MEGAWATTS: Range = { min: 0, max: LIMITS.megawatts };
const CIRCUITS: Range = { min: 0, max: 100, whole: true };

function checkId(name: string, id: unknown): string {
  if (Number.isFinite(id) || (typeof id === 'string' && id !== '')) return String(id);
  throw new InputError(`${name} is ${id === '' ? 'empty' : String(id)}; expected a number or some text`);
}

function checkBus({ id, loadMW = 0, capacityMW = 0 }: ExpansionBus, ids: Set<string>): Required<ExpansionBus> {
  if (ids.has(checkId('id', id))) throw new InputError(`the id ${quote(String(id))} is used twice`);
  ids.add(String(id));
  return {
    id,
    loadMW: checkNumber('loadMW', loadMW, MEGAWATTS),
    capacityMW: checkNumber('capacityMW', capacityMW, MEGAWATTS),
  };
}

function checkCorridor(corridor: Corridor, buses: Set<string>, names: Set<string>) {
  const { id, from, to, reactance, limitMW, existing = 0, maxNew, costPerCircuit } = corridor;
  for (const [end, bus] of Object.entries({ from, to })) {
    if (!buses.has(checkId(end, bus))) throw new InputError(`${end} is ${quote(String(bus))}; no bus has that id`);
  }
  if (String(from) === String(to)) throw new InputError(`it joins bus ${quote(String(from))} to itself`);
  if (id !== undefined) {
    if (names.has(checkId('id', id))) throw new InputError(`the id ${quote(String(id))} is used twice`);
    names.add(String(id));
  }
  return {
    ...{ id, from, to },
    reactance: checkNumber('reactance', reactance, { min: 1e-6, max: 1e4 }),
    limitMW: checkNumber('limitMW', limitMW, { above: 0, max: LIMITS.megawatts }),
    existing: checkNumber('existing', existing, CIRCUITS),
    maxNew: checkNumber('maxNew', maxNew, CIRCUITS),
    costPerCircuit: checkNumber('costPerCircuit', costPerCircuit, { min: 0, max: LIMITS.costMagnitude }),
  };
}

function freshName(stem: string, names: Set<string>): string {
  let name = stem;
  for (let copy = 2; names.has(name); copy++) name = `${stem}#${copy}`;
  names.add(name);
  return name;
}

/** Checks everything that a file format cannot, and fills in the defaults. `lineOf` says where an entry was written. */
export function checkExpansion(given: ExpansionCase, lineOf?: (list: List, k: number) => number): CheckedExpansion {
  if (!Array.isArray(given?.buses) || !Array.isArray(given.corridors) || given.buses.length === 0) {
    throw new InputError('this is not an expansion case; expected a list of buses and a list of corridors');
  }
  function checkEach<L extends List, T>(list: L, check: (entry: ExpansionCase[L][number]) => T): T[] {
    checkSize(given[list].length, MOST[list], list);
    return Array.from<ExpansionCase[L][number], T>(given[list], (entry, k) => {
      try {
        if (typeof entry !== 'object' || entry === null) throw new InputError(`found ${entry}; expected an object`);
        return check(entry);
      } catch (error) {
        return within(`${lineOf ? `line ${lineOf(list, k)}: ` : ''}${list}[${k}]`, () => {
          throw error;
        });
      }
    });
  }
  const [ids, names] = [new Set<string>(), new Set<string>()];
  const buses = checkEach('buses', (bus) => checkBus(bus, ids));
  const corridors = checkEach('corridors', (corridor) => checkCorridor(corridor, ids, names)).map((corridor) => ({
    ...corridor,
    id: String(corridor.id ?? freshName(`${corridor.from}-${corridor.to}`, names)),
  }));
  const candidates = corridors.reduce((total, { maxNew }) => total + maxNew, 0);
  checkSize(candidates, MOST.candidates, 'candidate circuits');
  const baseMVA = checkNumber('baseMVA', given.baseMVA ?? 100, { min: 1e-6, max: LIMITS.megawatts });
  return { ...given, name: String(given.name ?? 'case'), baseMVA, buses, corridors };
}
