import { setFlagsFromString } from 'node:v8';

const FIRST_FULL_COLLECTION_MB = 128;

/**
 * With V8's small first heap, each job's arrays bring on full collections, which throw compiled code away to be
 * compiled again. The flag is read when a thread starts, and `resourceLimits` has no such setting. It holds for the
 * whole process, so the commands set it and the library does not.
 */
export function widenWorkerHeaps(): void {
  setFlagsFromString(`--initial-old-space-size=${FIRST_FULL_COLLECTION_MB}`);
}
