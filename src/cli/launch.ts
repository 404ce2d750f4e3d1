import { addressSpaceLimit } from '../io/address-space.js';
import { takeChargeOfProcess } from '../io/leftovers.js';

takeChargeOfProcess();
if (addressSpaceLimit() === Infinity || (await import('./relaunch.js')).staysInThisProcess())
  await import('./program.js');
