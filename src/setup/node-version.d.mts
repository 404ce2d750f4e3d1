export function nodeVersionFault(version: string, range: string): string | undefined;
export function checkNodeVersion(): void;
