// The language of this folder. Every other file here describes the jobs of one native/binding/*_jobs.cc and
// the records that they take and give. scripts/seam/ turns each into ts/engine/jobs/<file>.ts and
// native/generated/<file>.h, so a name or a type that one side gets wrong fails the build.
//
// A record, choice or variant takes the name that it is exported under. A job `name` is the C++ function
// `Result name(NameParams&, os::Control&)`. A file's `headers` declare the C++ types that it names.

export type Shape =
  | { kind: 'plain'; method: string; input: string; output: string }
  | { kind: 'handle'; name: string; isHeld: boolean }
  | { kind: 'optional' | 'defaulted' | 'array' | 'listIn' | 'listOut'; of: Type }
  | { kind: 'record'; fields: Fields }
  | { kind: 'choice'; enumerators: Record<string, string> }
  | { kind: 'variant'; alternatives: Record<string, Type> };

export interface Type {
  shape: Shape;
  /** The C++ type, where it is not generated. */
  cpp?: string | undefined;
  /** The C++ member, where its name is not the field's. */
  member?: string;
}

export type Fields = Record<string, Type>;

export interface Job {
  params: Fields;
  result: Type | undefined;
  borrowsInput: boolean;
}

function plain(method: string, cpp: string, input: string, output = input): Type {
  return { shape: { kind: 'plain', method, input, output }, cpp };
}

export const flag = plain('flag', 'bool', 'boolean');
/** A whole number from 0. Infinity arrives as the largest value. */
export const count = plain('count', 'uint64_t', 'number');
export const count32 = plain('count', 'uint32_t', 'number');
export const int = plain('signed', 'int', 'number');
/** Milliseconds since 1970. */
export const time = plain('signed', 'int64_t', 'number');
/** UTF-8. What is not valid reaches TypeScript as U+FFFD. */
export const text = plain('text', 'std::string', 'string');
/** Text whose encoding may not be UTF-8. It reaches TypeScript as a string only when it is ASCII. */
export const rawText = plain('rawText', 'std::string', 'string | Uint8Array', 'string | Buffer');
/** For a job to read. */
export const bytesIn = plain('bytes', 'SharedBytes', 'Uint8Array');
/** Made by a job. */
export const bytesOut = plain('bytes', 'Buffer', 'Buffer');

/** A native object that JavaScript holds. One that has been released is `EBADF`. */
export function handle(name: string, cpp: string): Type {
  return { shape: { kind: 'handle', name, isHeld: false }, cpp: `std::shared_ptr<${cpp}>` };
}

/** A handle that TypeScript passes as the `handle` property of an object. */
export const held = (type: Type): Type => ({ ...type, shape: { ...type.shape, isHeld: true } as Shape });

export const optional = (of: Type): Type => ({ shape: { kind: 'optional', of } });
/** A field that keeps its C++ default when it is left out. */
export const defaulted = (of: Type): Type => ({ shape: { kind: 'defaulted', of } });
export const array = (of: Type): Type => ({ shape: { kind: 'array', of } });
/** Long lists stay packed, and are unpacked an item at a time. */
export const listIn = (of: Type): Type => ({ shape: { kind: 'listIn', of } });
export const listOut = (of: Type): Type => ({ shape: { kind: 'listOut', of } });

/** With `cpp`, the fields are members of that struct. Without it, a struct is generated. */
export const record = (fields: Fields, cpp?: string): Type => ({ shape: { kind: 'record', fields }, cpp });

/** A C++ enumeration, as strings in TypeScript. Give all of its enumerators, in order. */
export function choice(cpp: string, enumerators: Record<string, string>): Type {
  return { shape: { kind: 'choice', enumerators }, cpp };
}

/** One of several records, told apart in TypeScript by a `kind` property. */
export const variant = (alternatives: Fields): Type => ({ shape: { kind: 'variant', alternatives } });

/** The same field as another C++ type, such as a narrower number or a `std::string_view`. */
export const heldAs = (cpp: string, type: Type): Type => ({ ...type, cpp });
export const member = (name: string, type: Type): Type => ({ ...type, member: name });

/**
 * A job gets a copy of the bytes that it is given. With this option, a blocking call lends them instead,
 * which is safe only if nothing refers to them once the job has returned.
 */
export const BORROWS_INPUT = { borrowsInput: true };

export function job(params: Fields, result?: Type, { borrowsInput = false } = {}): Job {
  return { params, result, borrowsInput };
}
