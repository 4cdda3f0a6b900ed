import type { LossCoefficients } from '../../grid/case.js';
import { InputError } from '../../grid/errors.js';
import { maxAbs, sum } from '../../grid/numbers.js';
import type { Problem } from '../../grid/problem.js';
import type { Range } from './unit-rules.js';

/** Whether `P'BP` is convex: elimination on B's symmetric part meets no negative pivot. */
function isConvex(B: number[][]): boolean {
  const rounding = 1e-9 * maxAbs(B.map(maxAbs)) || 1;
  const rows = B.map((row, i) => row.map((value, j) => (value + B[j][i]) / 2 + (i === j ? rounding : 0)));
  return rows.every((pivots, k) => {
    for (let i = k + 1; i < rows.length; i++) {
      const factor = rows[i][k] / pivots[k];
      for (let j = k; j < rows.length; j++) rows[i][j] -= factor * pivots[j];
    }
    return pivots[k] > 0;
  });
}

/** Tangents only bound losses that are convex. */
export function checkLossModel({ losses, grid, zones }: Problem): void {
  const refuse = (what: string) => {
    throw new InputError(`commitment cannot take ${what}; give an allowance with --losses MW, or --losses none`);
  };
  if (losses === 'flow') refuse('losses from a power flow');
  if (losses !== 'kron') return;
  if (zones.length > 1) refuse('loss coefficients across areas or islands that balance apart');
  if (!isConvex(grid.lossCoefficients!.B)) refuse('lossCoefficients.B, which is not positive semidefinite');
}

/** By unit: the most that it can add to the losses while it is on. */
export function mostLossMW({ B, B0 }: LossCoefficients, ranges: Range[]): number[] {
  const sizes = ranges.map(maxAbs);
  return B.map(
    (row, i) => sizes[i] * (Math.abs(B0?.[i] ?? 0) + sum(row.map((value, j) => Math.abs(value) * sizes[j]))),
  );
}
