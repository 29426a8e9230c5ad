// The format of this folder. Every other file here exports one description as its default, and
// scripts/generate/ turns those into ts/generated/ and docs/api/.

/** A signature, and one line that says what the member does. Start a signature with `deprecated` to mark it. */
export type Members = Record<string, string>;

export interface ClassDescription {
  name: string;
  doc: string;
  /**
   * The module below ts/classes/ that exports the class `<name>Model`, whose constructor needs no
   * arguments, and a function `Name(model, ...args)` for each method.
   */
  module: string;
  /** The model extends `LongCallModel`: the class gets aborting, progress events and `LoadTaskCaller`. */
  longCalls?: boolean;
  /** As written after the class's name, such as `<Result = unknown>`. */
  typeParameters?: string;
  /**
   * `[readonly] Name: type`, where a type is `string`, `int`, `number`, `boolean` or `bytes`. The default is
   * read from a new model; where that depends on the machine, add `= words for the docs`.
   */
  properties?: Members;
  /**
   * `[async] Name(argument: type, optional?: type): result`. `async` adds the twin that returns a Task. An
   * argument may also be of a described class, and arrives as its model.
   *
   * | Result              | The function returns | A failure gives |
   * |---------------------|----------------------|-----------------|
   * | `status`            | nothing              | false           |
   * | `boolean`           | the answer           | false           |
   * | `count`             | a number             | -1              |
   * | `int`, `number`     | a number             | 0               |
   * | `string`, `bytes`   | the value            | null            |
   * | `string!`, `bytes!` | the value            | an empty one    |
   * | a class             | its model            | null            |
   * | `void`              | nothing              | nothing         |
   */
  methods?: Members;
  /**
   * `OnName(argument: type): boolean`, or `: void` when the answer is not used. The model has an optional
   * field of that name, and calls it through `raise`.
   */
  events?: Members;
}
