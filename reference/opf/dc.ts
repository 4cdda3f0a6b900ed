import { dcSusceptance, RADIANS } from '../powerflow/branch-model.js';
import { Formulation, type Aim, type Balance } from './formulation.js';
import type { Study } from './study.js';

/** The DC model: a branch carries `b (from angle - to angle - shift)` with no loss, and a shunt is a load. */
export function dcFormulation(study: Study, aim: Aim): Formulation {
  const formulation = new Formulation(study, aim);
  const { model, balance, across } = formulation;
  const { buses, branches, baseMVA } = study.network;
  const addConstant = ({ row }: Balance, value: number) => (model.rows[row].min = model.rows[row].max -= value);
  balance.forEach((each, bus) => each && addConstant(each, -buses[bus].shuntMW / baseMVA));
  branches.forEach((branch, k) => {
    const { from, to, shiftDegrees, limitMVA } = branch;
    const [sending, receiving] = [balance[from], balance[to]];
    if (!sending || !receiving) return;
    const b = dcSusceptance(branch);
    const shifted = b * shiftDegrees * RADIANS;
    const uses: [Balance, number][] = [[sending, -1], [receiving, 1], ...formulation.schedulesOf(branch)];
    for (const [use, sign] of uses) {
      use.terms.push(...across(from, to, sign * b));
      addConstant(use, -sign * shifted);
    }
    const limit = limitMVA / baseMVA;
    if (limit < Infinity) formulation.addLimit('rating', k, shifted - limit, across(from, to, b), shifted + limit);
  });
  return formulation;
}
