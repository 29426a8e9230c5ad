// A public object is a facade: it holds its model in a private field, where neither a type declaration
// nor JSON.stringify nor util.inspect can see it.

import type { Model } from './model';

/** @internal */
export let modelOf: <Kind extends Model>(facade: Facade) => Kind;
/** @internal */
export let setModel: (facade: Facade, model: Model) => void;

export abstract class Facade {
  #model: Model;

  /** @internal */
  constructor(model: Model) {
    this.#model = model;
    model.facade ??= this;
  }

  /** @internal Asked to show getters, util.inspect would otherwise print passwords. */
  [Symbol.for('nodejs.util.inspect.custom')](): string {
    return `${this.constructor.name} {}`;
  }

  static {
    modelOf = <Kind extends Model>(facade: Facade): Kind => facade.#model as Kind;
    setModel = (facade, model) => {
      facade.#model = model;
    };
  }
}

/** @internal A new public object for a model that a method returned. */
export function wrap<Public extends Facade>(PublicClass: new () => Public, model: Model): Public {
  // A public constructor takes no model, so only the base's is run.
  return Reflect.construct(Facade, [model], PublicClass);
}
