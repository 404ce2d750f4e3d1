// A script of its own, since an old Node cannot even parse the others.
import { checkNodeVersion } from './node-version.mjs';

checkNodeVersion();
