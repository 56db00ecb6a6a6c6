// AssemblyScript's names for numbers. The build drops the imports of this file.
export type i32 = number;
export type f64 = number;
