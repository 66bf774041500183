// What wasm-bindgen makes of src/session.rs, for the type checker.

declare class Session {
  choose(index: number): void;
  type_in(typed: string): void;
  type_counts(typed: string): string | undefined;
  type_bits(typed: string): string | undefined;
  check_bits(): void;
  add_file(name: string, bytes: Uint8Array): boolean;
  show_as_text(name: string): void;
  draw_code(name: string): void;
  choose_text(file: string, text: string): void;
  text_note(): string;
  shows_text(): boolean;
  dump(name: string): string | undefined;
  forget_files(): void;
  editable_text(): string | undefined;
  view(): string;
  results(): string;
  offers(extension: string): boolean;
  stem(): string;
  file(extension: string): Uint8Array<ArrayBuffer>;
  decoded(number: number): Uint8Array<ArrayBuffer> | undefined;
}

declare function loadGlue(): { initSync(options: { module: Uint8Array }): void; Session: typeof Session };

// Only Chromium has this.
interface DataTransferItem {
  getAsFileSystemHandle?(): Promise<FileSystemDirectoryHandle | null>;
}
