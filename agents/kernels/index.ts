export { absorb, respond, send } from './admm.js';
export { hearMeans, restart, sendMeans, tally } from './admm-epochs.js';
export { announce, announceTotals, mix, mixLinearly, mixTotals, produce } from './consensus.js';
