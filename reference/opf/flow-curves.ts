import type { Curves, Entries } from '../nonlinear/program.js';
import type { BranchEnd } from '../powerflow/branch-model.js';

/** The power `p + jq` into one end of a branch, and the rows in which it counts. */
export interface Flow {
  end: BranchEnd;
  /** The angle here, the angle there, the voltage here and the voltage there. */
  variables: number[];
  /** Each adds `ofP p + ofQ q` to its row. */
  uses: { row: number; ofP: number; ofQ: number }[];
  /** Adds `(p^2 + q^2) / 2 limit` to its row, which near the limit moves as the apparent power does. */
  rating?: { row: number; limit: number };
}

/**
 * With v and w the voltages here and there, and d the angle between them:
 *
 *   p =  g v^2 + v w A     A = gMutual cos d + bMutual sin d     dA/dd = -B
 *   q = -b v^2 + v w B     B = gMutual sin d - bMutual cos d     dB/dd =  A
 */
class Local {
  v = NaN;
  w = NaN;
  A = NaN;
  B = NaN;
  p = NaN;
  q = NaN;
  readonly dp = new Float64Array(4);
  readonly dq = new Float64Array(4);

  moveTo({ end, variables }: Flow, x: Float64Array): void {
    const { dp, dq } = this;
    const d = x[variables[0]] - x[variables[1]];
    const cos = Math.cos(d);
    const sin = Math.sin(d);
    const v = (this.v = x[variables[2]]);
    const w = (this.w = x[variables[3]]);
    const A = (this.A = end.gMutual * cos + end.bMutual * sin);
    const B = (this.B = end.gMutual * sin - end.bMutual * cos);
    this.p = end.gSelf * v * v + v * w * A;
    this.q = -end.bSelf * v * v + v * w * B;
    dp[0] = -(dp[1] = v * w * B);
    dq[1] = -(dq[0] = v * w * A);
    dp[2] = 2 * end.gSelf * v + w * A;
    dq[2] = -2 * end.bSelf * v + w * B;
    dp[3] = v * A;
    dq[3] = v * B;
  }

  /** Writes the 16 second derivatives of `ofP p + ofQ q`. */
  curve({ gSelf, bSelf }: BranchEnd, ofP: number, ofQ: number, into: Float64Array, at: number): void {
    const { v, w, A, B } = this;
    const C = ofP * A + ofQ * B;
    const D = ofQ * A - ofP * B;
    into[at] = into[at + 5] = -(into[at + 1] = into[at + 4] = v * w * C);
    into[at + 6] = into[at + 9] = -(into[at + 2] = into[at + 8] = w * D);
    into[at + 7] = into[at + 13] = -(into[at + 3] = into[at + 12] = v * D);
    into[at + 10] = 2 * (ofP * gSelf - ofQ * bSelf);
    into[at + 11] = into[at + 14] = C;
    into[at + 15] = 0;
  }
}

/** A longer step could leap to a solution of the equations with the angles turned about, at which no network runs. */
const LONGEST = { angle: 0.3, voltage: 0.2 };

/** The AC flows, with their first and second derivatives. */
export function flowCurves(flows: Flow[]): Curves {
  const jacobian: Entries = { rows: [], columns: [] };
  const hessian: Entries = { rows: [], columns: [] };
  const addRow = ({ rows, columns }: Entries, row: number, variables: number[]) => {
    rows.push(row, row, row, row);
    columns.push(...variables);
  };
  for (const { variables, uses, rating } of flows) {
    for (const { row } of rating ? [...uses, rating] : uses) addRow(jacobian, row, variables);
    for (const variable of variables) addRow(hessian, variable, variables);
  }
  const local = new Local();
  const { dp, dq } = local;
  return {
    jacobian,
    hessian,
    evaluate(x, values, slopes) {
      let at = 0;
      for (const flow of flows) {
        local.moveTo(flow, x);
        const { p, q } = local;
        for (const { row, ofP, ofQ } of flow.uses) {
          values[row] += ofP * p + ofQ * q;
          for (let k = 0; k < 4; k++) slopes[at++] = ofP * dp[k] + ofQ * dq[k];
        }
        if (!flow.rating) continue;
        const { row, limit } = flow.rating;
        values[row] += (p * p + q * q) / (2 * limit);
        for (let k = 0; k < 4; k++) slopes[at++] = (p * dp[k] + q * dq[k]) / limit;
      }
    },
    reach(move) {
      let worst = 1;
      for (const { variables: at } of flows) {
        worst = Math.max(
          worst,
          Math.abs(move[at[0]] - move[at[1]]) / LONGEST.angle,
          Math.abs(move[at[2]]) / LONGEST.voltage,
        );
      }
      return 1 / worst;
    },
    curvature(x, weights, into) {
      flows.forEach((flow, f) => {
        local.moveTo(flow, x);
        const ofSquares = flow.rating ? weights[flow.rating.row] / flow.rating.limit : 0;
        let ofP = ofSquares * local.p;
        let ofQ = ofSquares * local.q;
        for (const use of flow.uses) {
          ofP += weights[use.row] * use.ofP;
          ofQ += weights[use.row] * use.ofQ;
        }
        local.curve(flow.end, ofP, ofQ, into, 16 * f);
        for (let k = 0; k < 16; k++) into[16 * f + k] += ofSquares * (dp[k >> 2] * dp[k & 3] + dq[k >> 2] * dq[k & 3]);
      });
    },
  };
}
