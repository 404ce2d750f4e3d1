import { realpathSync } from 'node:fs';
import { MessageChannel, receiveMessageOnPort } from 'node:worker_threads';
import { prepareImports } from '../files/import-module.js';
import type { Import } from '../files/module-hooks.js';
import { listening, setListener, unwatched } from './notes.js';
import { folderOf, ReadRecorder, type Reads } from './record.js';
import { noteBuiltInUse, watchReads } from './watch.js';

/** Gives this thread over to one policy file. The function returned says all that the policy has read so far. */
export function recordReadsOf(file: string): () => Reads {
  const recorder = new ReadRecorder(folderOf(file));
  const { port1: imports, port2 } = new MessageChannel();
  if (!prepareImports(port2)) recorder.unknowable('ran on a Node before 20.6, whose imports cannot be followed');
  recorder.read('content', realpathSync(file));
  watchReads();
  setListener(recorder);
  return () =>
    unwatched(() => {
      for (let next = receiveMessageOnPort(imports); next; next = receiveMessageOnPort(imports)) {
        const imported: Import = next.message;
        if ('path' in imported) recorder.read('content', imported.path, imported.digest);
        else listening(recorder, () => noteBuiltInUse(imported.builtIn));
      }
      return recorder.reads();
    });
}
