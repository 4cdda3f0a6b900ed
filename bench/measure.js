/** The least time that `work` takes over several tries, in seconds. */
export async function bestSeconds(work, tries = 3) {
  let best = Infinity;
  for (let k = 0; k < tries; k++) {
    const start = performance.now();
    await work();
    best = Math.min(best, (performance.now() - start) / 1000);
  }
  return best;
}

export const round = (value) => Number(value.toPrecision(3));
