import type { Block } from './host.js';

/**
 * Makes a test of whether agent i's load, unit or working links differ from when it last asked. The first answer is
 * yes. With `ignoreLostLinks`, a link that has gone down does not count.
 */
export function watchChanges(block: Block): (i: number, ignoreLostLinks: boolean) => boolean {
  const { fleet, loadMW, firstLink, weight } = block;
  const now = [loadMW, fleet.minMW, fleet.maxMW, fleet.c1, fleet.c2, fleet.curveScale];
  const before = now.map((values) => values.slice());
  const wasUp = new Uint8Array(weight.length);
  const hasAsked = new Uint8Array(fleet.size);
  return (i, ignoreLostLinks) => {
    let changed = hasAsked[i] === 0;
    hasAsked[i] = 1;
    for (let k = 0; k < now.length; k++) {
      if (before[k][i] !== now[k][i]) changed = true;
      before[k][i] = now[k][i];
    }
    for (let link = firstLink[i]; link < firstLink[i + 1]; link++) {
      const up = weight[link] === 0 ? 0 : 1;
      if (up > wasUp[link] || (up < wasUp[link] && !ignoreLostLinks)) changed = true;
      wasUp[link] = up;
    }
    return changed;
  };
}
