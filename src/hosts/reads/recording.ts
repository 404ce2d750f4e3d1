import { realpathSync } from 'node:fs';
import { MessageChannel, receiveMessageOnPort } from 'node:worker_threads';
import { isExpectedOutput, noteInput } from '../../io/files/inputs.js';
import { prepareImports } from '../files/import-module.js';
import type { Import } from '../files/import-rules.js';
import { listening, type ReadListener, setListener, unwatched } from './notes.js';
import { folderOf, ReadRecorder, type Reads } from './record.js';
import { noteBuiltInUse, watchReads } from './watch.js';

/** Reports this thread's reads to `listener` from now on. Imports are queued until the returned function is called. */
function followReads(listener: ReadListener, onImport: (path: string, digest: string) => void): () => void {
  const { port1: imports, port2 } = new MessageChannel();
  prepareImports(port2);
  watchReads();
  setListener(listener);
  return () =>
    unwatched(() => {
      for (let next = receiveMessageOnPort(imports); next; next = receiveMessageOnPort(imports)) {
        const imported: Import = next.message;
        if ('path' in imported) onImport(imported.path, imported.digest);
        else listening(listener, () => noteBuiltInUse(imported.builtIn));
      }
    });
}

/** Records this thread's reads as those of one policy file. The returned function gives the reads so far. */
export function recordReadsOf(file: string): () => Reads {
  const recorder = new ReadRecorder(folderOf(file));
  recorder.read('content', realpathSync(file));
  const noteImports = followReads(recorder, (path, digest) => recorder.read('content', path, digest));
  return () => {
    noteImports();
    return unwatched(() => recorder.reads());
  };
}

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
