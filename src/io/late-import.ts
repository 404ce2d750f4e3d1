import { createRequire } from 'node:module';

const require = createRequire(import.meta.url);

/** A CommonJS library that is loaded when first called for. Most runs need few of them, and each costs 10 to 40 ms. */
export function lateImport<Library>(name: string): () => Library {
  let library: Library | undefined;
  return () => {
    library ??= require(name) as Library;
    return library;
  };
}
