import { basename } from 'node:path';
import { pathToFileURL } from 'node:url';
import type { TransformFailure, TransformOptions } from 'esbuild';

/** Strips a file's types without checking them, and maps its lines back for errors. */
export function transpileOptions(path: string, format: 'esm' | 'cjs'): TransformOptions {
  const target = `node${process.versions.node}`;
  return { loader: 'ts', format, target, sourcefile: pathToFileURL(path).href, sourcemap: 'inline' };
}

/** The first fault that esbuild found, with its file and line. */
export function transpileFault(path: string, error: unknown): unknown {
  const [first] = (error as TransformFailure).errors ?? [];
  return first ? new Error(`${basename(path)}:${first.location?.line}: ${first.text}`) : error;
}
