import { readFileSync } from 'node:fs';
import { basename } from 'node:path';
import { pathToFileURL } from 'node:url';
import type { TransformFailure, TransformOptions } from 'esbuild';
import { lateImport } from '../../io/late-import.js';
import { unwatched } from '../reads/notes.js';

export const esbuild = lateImport<typeof import('esbuild')>('esbuild');

type ModuleFormat = 'esm' | 'cjs';

/** Strips a file's types without checking them, and maps its lines back for errors. */
function optionsFor(path: string, format: ModuleFormat): TransformOptions {
  const target = `node${process.versions.node}`;
  return { loader: 'ts', format, target, sourcefile: pathToFileURL(path).href, sourcemap: 'inline' };
}

/** The first fault that esbuild found, with its file and line. */
function faultIn(path: string, error: unknown): unknown {
  const [first] = (error as TransformFailure).errors ?? [];
  return first ? new Error(`${basename(path)}:${first.location?.line}: ${first.text}`) : error;
}

/** Every run loads its policy anew, so the transpiled code is cached until the file changes. */
const outputs = new Map<string, { readonly source: string; code?: string }>();

function outputOf(path: string, format: ModuleFormat): { readonly source: string; code?: string } {
  const [key, source] = [`${format}:${path}`, readFileSync(path, 'utf8')];
  const known = outputs.get(key);
  const output = known?.source === source ? known : { source };
  outputs.set(key, output);
  return output;
}

export function transpile(path: string, format: ModuleFormat): string {
  const output = outputOf(path, format);
  try {
    output.code ??= unwatched(() => esbuild().transformSync(output.source, optionsFor(path, format))).code;
    return output.code;
  } catch (error) {
    throw faultIn(path, error);
  }
}

/** As `transpile`, but asynchronous, which saves esbuild starting a thread. */
export async function transpileLater(path: string, format: ModuleFormat): Promise<string> {
  const output = outputOf(path, format);
  try {
    output.code ??= (await esbuild().transform(output.source, optionsFor(path, format))).code;
    return output.code;
  } catch (error) {
    throw faultIn(path, error);
  }
}
