import type { Fleet } from './fleet.js';

/** One period of a problem that is solved over a whole curve at once. Every period is equally long. */
export interface Stage {
  /** Costs and limits in this period. The first stage's limits already allow for the units' initial outputs. */
  fleet: Fleet;
  loadMW: Float64Array;
  /** How far each unit may move from the stage before; Infinity for no limit. Unused in the first stage. */
  riseMW: Float64Array;
  fallMW: Float64Array;
}
