import fc from 'fast-check';

fc.configureGlobal({
  seed: Number(process.env.PROPERTY_SEED ?? 20240611),
  numRuns: Number(process.env.PROPERTY_RUNS ?? 60),
});
