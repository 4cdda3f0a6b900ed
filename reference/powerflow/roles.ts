import { findIslands, type Network } from '../../grid/network.js';

/** What is given at a bus: P and Q, P and voltage, voltage and angle, or nothing, in an island with no generator. */
export type Role = 'pq' | 'pv' | 'slack' | 'dead';

export interface Roles {
  role: Role[];
  /** The first slack bus of each bus's island, or -1. */
  slackOf: Int32Array;
}

/**
 * A bus holds its voltage if its type says so and it has a generator in service.
 * An island without such a reference bus takes its first PV bus as slack, or else its first bus with a generator.
 */
export function assignRoles(network: Network): Roles {
  const { buses, generators } = network;
  const { count, label } = findIslands(network);
  const rank = new Uint8Array(buses.length);
  for (const { bus } of generators) rank[bus] = { load: 1, generator: 2, reference: 3 }[buses[bus].type];
  const slack = new Int32Array(count).fill(-1);
  label.forEach((island, bus) => {
    if (rank[bus] > (slack[island] < 0 ? 0 : rank[slack[island]])) slack[island] = bus;
  });
  const slackOf = label.map((island) => slack[island]);
  const role = buses.map((_, bus): Role => {
    if (slackOf[bus] < 0) return 'dead';
    return slackOf[bus] === bus || rank[bus] === 3 ? 'slack' : rank[bus] === 2 ? 'pv' : 'pq';
  });
  return { role, slackOf };
}

export const hasFreeAngle = (role: Role): boolean => role === 'pq' || role === 'pv';
export const hasFreeVoltage = (role: Role): boolean => role === 'pq';
export const holdsVoltage = (role: Role): boolean => role === 'pv' || role === 'slack';

/** Some buses' values as a run of unknowns: `index` is each bus's place in the vector, or -1, and `end` follows the last. */
export interface Unknowns {
  index: Int32Array;
  end: number;
}

export function numberUnknowns(roles: Role[], isFree: (role: Role) => boolean, first = 0): Unknowns {
  let end = first;
  const index = Int32Array.from(roles, (role) => (isFree(role) ? end++ : -1));
  return { index, end };
}
