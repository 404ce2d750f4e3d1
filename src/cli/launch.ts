import { addressSpaceLimit } from '../io/process/address-space.js';
import { takeChargeOfProcess } from '../io/process/leftovers.js';

takeChargeOfProcess();
if (addressSpaceLimit() === Infinity || (await import('./relaunch.js')).staysInThisProcess())
  await import('./program.js');
