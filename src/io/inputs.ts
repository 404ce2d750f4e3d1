const inputs = new Set<string>();

/** Remembers a file that this process has read. */
export function noteInput(path: string): void {
  inputs.add(path);
}
