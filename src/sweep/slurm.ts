export { type SlurmOptions, type SlurmSubmission, submitToSlurm } from './slurm/submit.js';
