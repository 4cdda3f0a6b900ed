// A rule of one's own: neighbours trade power towards the higher price, and each agent prices its own shortage.
// Run it with `node examples/own-rule.js`.
import { defineRule, loadCase, run } from 'gridaccord';

const trading = defineRule({
  name: 'trading',
  gains: { tradeRate: 0.5 },

  start: () => ({ exportMW: 0 }),

  update(agent, state, inbox, { epsilon, tradeRate }) {
    const { weights, lambda } = agent;
    const pull = inbox.reduce((total, heard, link) => total + (heard ? weights[link] * (heard.lambda - lambda) : 0), 0);
    const shortageMW = agent.loadMW + state.exportMW - agent.outputMW;
    agent.lambda += pull + epsilon * shortageMW;
    agent.outputMW = agent.outputAt(agent.lambda);
    // The two ends of a link see opposite price differences, so the fleet's exports always add up to zero.
    state.exportMW += (tradeRate * pull) / epsilon;
  },

  message: (agent) => ({ lambda: agent.lambda, mismatch: 0 }),
});

const result = run(await loadCase('twelve-unit'), { rule: trading });

console.log(`${result.settings.rule}: ${result.status} after ${result.rounds} rounds`);
console.log(`lambda ${result.lambda.toFixed(4)} (reference ${result.reference.lambda.toFixed(4)})`);
console.log(`cost   ${result.totalCost.toFixed(2)} (reference ${result.reference.totalCost.toFixed(2)})`);
