import { addressSpaceLimit } from '../io/process/address-space.js';
import { takeChargeOfProcess } from '../io/process/leftovers.js';

export async function launch(): Promise<void> {
  takeChargeOfProcess();
  if (addressSpaceLimit() === Infinity || (await import('./relaunch.js')).staysInThisProcess())
    await (await import('./program.js')).runCommand();
}
