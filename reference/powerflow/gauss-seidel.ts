import type { Circuit } from './circuit.js';
import type { Step } from './iterate.js';
import { hasFreeAngle } from './roles.js';

/** One sweep of V_i += (conj(S_i / V_i) - (Y V)_i) / Y_ii. A PV bus takes the Q it has, and keeps only the new angle. */
export function gaussSeidelStep({
  admittance,
  role,
  voltage,
  angle,
  real,
  imaginary,
  wantedP,
  wantedQ,
}: Circuit): Step {
  const { start, column, g, b } = admittance;
  return () => {
    for (let i = 0; i < role.length; i++) {
      if (!hasFreeAngle(role[i])) continue;
      let currentReal = 0;
      let currentImaginary = 0;
      for (let k = start[i]; k < start[i + 1]; k++) {
        currentReal += g[k] * real[column[k]] - b[k] * imaginary[column[k]];
        currentImaginary += g[k] * imaginary[column[k]] + b[k] * real[column[k]];
      }
      const e = real[i];
      const f = imaginary[i];
      const q = role[i] === 'pv' ? f * currentReal - e * currentImaginary : wantedQ[i];
      const gapReal = (wantedP[i] * e + q * f) / (e * e + f * f) - currentReal;
      const gapImaginary = (wantedP[i] * f - q * e) / (e * e + f * f) - currentImaginary;
      const own = start[i];
      const squared = g[own] * g[own] + b[own] * b[own];
      if (squared === 0) return false;
      const nextE = e + (gapReal * g[own] + gapImaginary * b[own]) / squared;
      const nextF = f + (gapImaginary * g[own] - gapReal * b[own]) / squared;
      const magnitude = Math.sqrt(nextE * nextE + nextF * nextF);
      if (role[i] === 'pq') voltage[i] = magnitude;
      angle[i] += Math.atan2(nextF * e - nextE * f, nextE * e + nextF * f);
      real[i] = (nextE * voltage[i]) / magnitude;
      imaginary[i] = (nextF * voltage[i]) / magnitude;
    }
    return true;
  };
}
