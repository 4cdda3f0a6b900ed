import { defineCommand } from '../command.js';
import { drive, openReport, openTrace } from '../drive.js';
import { CASE, agentFlags, eventsFlag, openCase, ruleFlag, runOptions, recordFlags } from '../flags.js';
import { finish } from '../output.js';
import { describeRun } from '../print/run.js';
import { remoteFlags, transportFlags, usesHosts } from '../transport-flags.js';

export const runCommand = defineCommand({
  usage: 'run <case>',
  describe: 'Have the agents dispatch one demand, beside the centralised answer',
  positionals: CASE,
  flags: { ...ruleFlag, ...agentFlags, ...eventsFlag, ...recordFlags, ...transportFlags, ...remoteFlags },
  examples: [
    ['run twelve-unit', 'the default rule, with no tuning'],
    ['run twelve-unit --rule kuramoto --topology star', 'another rule on another graph'],
    ['run synthetic:200 --topology regular:4 --trace rounds.csv', 'keep every round'],
    ['run twelve-unit --transport ws --hosts 3', 'the agents in three processes'],
  ],
  async action(values) {
    const { Simulation } = await import('../../coordinator/simulation.js');
    const grid = await openCase(values);
    const options = await runOptions(values, grid);
    if (usesHosts(values)) {
      const { driveHosts } = await import('../drive-hosts.js');
      return finish(await driveHosts(grid, options, values), values.json, describeRun);
    }
    const simulation = new Simulation(grid, options);
    const report = await openReport(values.report, grid, 'run');
    const trace = openTrace(values.trace);
    const result = await drive(simulation, trace?.watch, report?.watch);
    trace?.file.commit();
    report?.saveRun(result);
    finish(result, values.json, describeRun);
  },
});
