import { createRequire } from 'node:module';

const require = createRequire(import.meta.url);
const preloaded = new Map<string, unknown>();

/** Whether `require` can load an ES module, which it can from Node 20.19 and 22.12. */
export const CAN_REQUIRE_MODULES = Reflect.get(process.features, 'require_module') === true;

/** For a Node without that: imports in advance the one library that requires an ES module. */
export async function preloadModules(): Promise<void> {
  preloaded.set('pdfkit', (await import('pdfkit')).default);
}

/** A CommonJS library that is loaded when first called for. Most runs need few of them, and each costs 10 to 40 ms. */
export function lateImport<Library>(name: string): () => Library {
  let library: Library | undefined;
  return () => {
    library ??= (preloaded.get(name) ?? require(name)) as Library;
    return library;
  };
}
