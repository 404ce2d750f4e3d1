import { addressSpaceLimit } from '../io/address-space.js';

if (addressSpaceLimit() === Infinity || (await import('./relaunch.js')).staysInThisProcess())
  await import('./program.js');
