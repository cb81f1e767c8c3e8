// The plugins that a problem names.
import { InputError, isInputError } from '../errors.ts';
import { loadParser } from '../expressions/syntax.ts';
import { placeUnder } from '../registry/faults.ts';
import { cachedRegistry, checkPlugin, type Registry } from '../registry/registry.ts';
import type { Plugin } from '../registry/slot.ts';
import type { Host } from './scope.ts';
import { isMap, messageOf } from './wording.ts';

async function importModule(specifier: string, host: Host): Promise<unknown> {
  if (!host.loadPlugin) {
    throw new InputError(`The problem names the plugin "${specifier}", and loading plugins is not allowed here.`, {
      mend: 'A plugin runs code. If you trust it, allow plugins (a program passes a host with loadPlugin); otherwise remove it.',
    });
  }
  try {
    return await host.loadPlugin(specifier);
  } catch (error) {
    if (isInputError(error)) throw error;
    const missing = /MODULE_NOT_FOUND|ENOENT/.test(String((error as { code?: string } | undefined)?.code));
    throw new InputError(`The plugin "${specifier}" cannot be loaded: ${messageOf(error).split('\n')[0]}`, {
      mend: missing
        ? 'Install the package, and what it needs, beside the problem file. The path of a local module starts with ./ or ../.'
        : 'Mend the plugin, or remove it from "plugins".',
      cause: error,
    });
  }
}

/** The default export; CommonJS wraps it once more. Failing that, the one named export that is a plugin. */
function exportedPlugin(module: unknown): unknown {
  const isPlugin = (value: unknown): boolean => isMap(value) && 'apiVersion' in value;
  if (!isMap(module) || isPlugin(module)) return module;
  if (isPlugin(module.default)) return module.default;
  if (isMap(module.default) && isPlugin(module.default.default)) return module.default.default;
  const named = [...new Set(Object.values(module).filter(isPlugin))];
  return named.length === 1 ? named[0] : module.default;
}

/** The registry of the caller's plugins and the problem's, which are specifiers or, from a program, plugins. */
export async function registryFor(given: readonly Plugin[], input: unknown, host: Host): Promise<Registry> {
  let registry = cachedRegistry(given, []);
  const listed: readonly unknown[] = Array.isArray(input) ? input : input === undefined ? [] : [input];
  const outside: Plugin[] = [];
  for (const [index, item] of listed.entries()) {
    try {
      const plugin = typeof item === 'string' ? exportedPlugin(await importModule(item, host)) : item;
      checkPlugin(plugin, typeof item === 'string' ? `What "${item}" exports` : 'This entry of "plugins"');
      outside.push(plugin);
      registry = cachedRegistry(given, outside);
    } catch (error) {
      throw placeUnder(error, ['plugins', index]);
    }
  }
  // Their defaults may be expressions, which the automatic choice reads without waiting.
  if (outside.length > 0) await loadParser();
  return registry;
}
