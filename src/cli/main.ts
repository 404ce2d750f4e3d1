#!/usr/bin/env node
// An old Node must get as far as its message, so the rest is imported late and nothing is awaited at the top level.
import { checkNodeVersion } from '../setup/node-version.mjs';

// A relaunched command has been told already.
if (process.env.BANDSHARE_LAUNCHER !== String(process.ppid)) checkNodeVersion();
void import('./launch.js').then(({ launch }) => launch());
