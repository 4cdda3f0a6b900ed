/** Something that happens once `round` rounds are done. */
export type RunEvent = { round: number } & (
  | /** The total demand becomes `demandMW`; local loads keep their proportions. */
    { type: 'demand'; demandMW: number }
    /** One agent's local load steps by `changeMW`. */
  | { type: 'load'; unit: string; changeMW: number }
  /** A unit trips or returns while its agent goes on relaying, or the agent itself leaves or joins. */
  | { type: 'trip' | 'return' | 'leave' | 'join'; unit: string }
  | { type: 'link-fail' | 'link-return'; link: [string, string] }
);

export const EVENT_TYPES = ['demand', 'load', 'trip', 'return', 'leave', 'join', 'link-fail', 'link-return'] as const;
