/** A WebAssembly module in base 64, built without and with fused multiply-add. */
export interface WasmBinary {
  readonly plain: string;
  readonly fused: string;
}

export type WasmExports = Readonly<Record<string, (...args: number[]) => number>>;

const compiled = new WeakMap<WasmBinary, WebAssembly.Module>();

function decode(base64: string): Uint8Array<ArrayBuffer> {
  const text = atob(base64);
  const bytes = new Uint8Array(text.length);
  for (let i = 0; i < text.length; i++) bytes[i] = text.charCodeAt(i);
  return bytes;
}

export function compile(binary: WasmBinary): WebAssembly.Module {
  let module = compiled.get(binary);
  if (!module) {
    const fused = decode(binary.fused);
    module = new WebAssembly.Module(WebAssembly.validate(fused) ? fused : decode(binary.plain));
    compiled.set(binary, module);
  }
  return module;
}
