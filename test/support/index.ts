export { SpaceBuilder } from './builder.js';
export { differences, secretsIn, stepNames, variableLines } from './compare.js';
export { loadEveryStep } from './every-step.js';
export { loadLibraryTemplates, loadRaw, loadRecordedInstance } from './recorded.js';
export { runAction, runCli } from './run.js';
export { scenario, simulated, temporaryFolder } from './scenario.js';
export { hasSharedData } from './shared-data.js';
export { secret } from './space-handle.js';
