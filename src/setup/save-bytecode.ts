// Runs the command that it is given, and saves the bytecode of all that this compiled, for later processes to start from.
import { renameSync, writeFileSync } from 'node:fs';
import { runCommand } from '../cli/program.js';
import { BYTECODE_FILE, script } from './joined.js';

await runCommand();
writeFileSync(`${BYTECODE_FILE}.draft`, script.createCachedData());
renameSync(`${BYTECODE_FILE}.draft`, BYTECODE_FILE);
