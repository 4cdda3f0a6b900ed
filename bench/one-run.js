// One row of the growth table in engine.js: the time and memory of a whole run with this many agents.
import { Simulation, loadCase } from 'gridaccord';
import { round } from './measure.js';

const agents = Number(process.argv[2]);
const idleKB = process.resourceUsage().maxRSS;
const simulation = new Simulation(await loadCase(`synthetic:${agents}`), { topology: 'regular:6' });
const start = performance.now();
while (!simulation.finished) simulation.step();
const steppingMs = performance.now() - start;
const { status, rounds } = simulation.result();
const peakKB = process.resourceUsage().maxRSS;
const row = {
  agents,
  status,
  rounds,
  seconds: round(process.uptime()),
  'ns an agent a round': round((steppingMs * 1e6) / rounds / agents),
  'peak MB': round((peakKB * 1024) / 1e6),
  'bytes an agent': round(((peakKB - idleKB) * 1024) / agents),
};
console.log(JSON.stringify(row));
