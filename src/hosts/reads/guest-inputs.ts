import { isExpectedOutput, noteInput } from '../../io/files/inputs.js';
import { followReads } from './recording.js';

/**
 * Counts what a policy reads, such as its weights, among the inputs that no output may replace. The function returned
 * adds what it has imported.
 */
export function followGuestInputs(): () => void {
  const note = (path: string): void => {
    if (isExpectedOutput(path)) noteInput(path);
  };
  return followReads({ read: (kind, name) => kind === 'content' && note(name), unknowable: () => {} }, note);
}
