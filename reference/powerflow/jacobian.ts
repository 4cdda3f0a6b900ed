import { SparseLU } from '../sparse/lu.js';
import { compress } from '../sparse/matrix.js';
import type { Circuit } from './circuit.js';
import { hasFreeAngle, hasFreeVoltage, numberUnknowns } from './roles.js';

/**
 * The derivatives of P and Q by angle and by log voltage, for the roles that the buses have when it is made.
 * A bus's P equation has the number of its angle, and its Q equation that of its voltage.
 */
export class Jacobian {
  readonly angleIndex: Int32Array;
  readonly voltageIndex: Int32Array;
  readonly lu: SparseLU;
  /** The derivatives of the sum of all buses' P, which is the total loss, as of the last `factor`. */
  readonly lossGradient: Float64Array;
  private readonly slot: Int32Array;
  private readonly values: Float64Array;

  constructor(private readonly circuit: Circuit) {
    const angles = numberUnknowns(circuit.role, hasFreeAngle);
    const voltages = numberUnknowns(circuit.role, hasFreeVoltage, angles.end);
    [this.angleIndex, this.voltageIndex] = [angles.index, voltages.index];
    this.lossGradient = new Float64Array(voltages.end);
    const [rows, columns]: number[][] = [[], []];
    this.visit((row, column) => {
      rows.push(row);
      columns.push(column);
    });
    const pattern = compress(voltages.end, rows, columns);
    this.slot = pattern.slot;
    this.values = new Float64Array(pattern.row.length);
    this.lu = new SparseLU(pattern);
  }

  /** Factors the Jacobian at the circuit's evaluated voltages. False if it is singular. */
  factor(): boolean {
    const { values, slot } = this;
    let entry = 0;
    this.visit((_row, _column, value) => (values[slot[entry++]] = value));
    return this.lu.factor(values);
  }

  private visit(put: (row: number, column: number, value: number) => void): void {
    const { angleIndex, voltageIndex } = this;
    const { real, imaginary, p, q } = this.circuit;
    const { start, column, g, b } = this.circuit.admittance;
    const gradient = this.lossGradient.fill(0);
    for (let i = 0; i < p.length; i++) {
      for (let k = start[i]; k < start[i + 1]; k++) {
        const j = column[k];
        if (angleIndex[j] < 0) continue;
        // V_i conj(Y_ij V_j): the part of bus i's injection that is owed to bus j.
        const cos = real[i] * real[j] + imaginary[i] * imaginary[j];
        const sin = imaginary[i] * real[j] - real[i] * imaginary[j];
        const partP = g[k] * cos + b[k] * sin;
        const partQ = g[k] * sin - b[k] * cos;
        const ownP = i === j ? p[i] : 0;
        const ownQ = i === j ? q[i] : 0;
        gradient[angleIndex[j]] += partQ - ownQ;
        if (angleIndex[i] >= 0) put(angleIndex[i], angleIndex[j], partQ - ownQ);
        if (voltageIndex[i] >= 0) put(voltageIndex[i], angleIndex[j], ownP - partP);
        if (voltageIndex[j] < 0) continue;
        gradient[voltageIndex[j]] += partP + ownP;
        if (angleIndex[i] >= 0) put(angleIndex[i], voltageIndex[j], partP + ownP);
        if (voltageIndex[i] >= 0) put(voltageIndex[i], voltageIndex[j], partQ + ownQ);
      }
    }
  }
}
