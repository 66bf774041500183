// What wasm-bindgen makes of src/workbench.rs, for the type checker.

declare class Workbench {
  choose(index: number): void;
  type_in(typed: string, asText: boolean): void;
  add_file(name: string, bytes: Uint8Array): boolean;
  forget_files(): void;
  editable_text(): string | undefined;
  view(): string;
  results(): string;
  stem(): string;
  file(extension: string): Uint8Array<ArrayBuffer>;
  decoded(number: number): Uint8Array<ArrayBuffer> | undefined;
}

declare function loadGlue(): { initSync(options: { module: Uint8Array }): void; Workbench: typeof Workbench };
