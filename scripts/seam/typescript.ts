// Emits the TypeScript side: types, the functions that pack and unpack them, and one operation for each job.

import type { Type } from '../../ts/seam/description';
import { type Area, homeOf, NOTICE, partsOf } from './areas';

type Side = 'input' | 'output';

/** Which way each type crosses, so that only that half of its code is made. */
function sidesOf(areas: Area[]): Map<Type['shape'], Set<Side>> {
  const sides = new Map<Type['shape'], Set<Side>>();
  const mark = (type: Type, side: Side): void => {
    sides.set(type.shape, (sides.get(type.shape) ?? new Set<Side>()).add(side));
    for (const part of partsOf(type)) mark(part, side);
  };
  for (const { params, result } of areas.flatMap(({ jobs }) => jobs)) {
    mark(params, 'input');
    if (result) mark(result, 'output');
  }
  return sides;
}

const alias = (area: string): string => `${area.replaceAll('-', '_')}_`;

class Emitter {
  constructor(
    private readonly area: Area,
    private readonly sides: ReturnType<typeof sidesOf>,
  ) {}

  emit(): string {
    const { uses, types, jobs } = this.area;
    const body = [
      ...types.flatMap((type) => this.#declare(type)),
      ...jobs.map(({ name, params, result }) => {
        const unpack = `(${result ? 'from' : ''}) => ${result ? this.#unpack(result) : 'undefined'}`;
        const typeArguments = `${this.#name(params)}, ${result ? this.#type(result, 'output') : 'void'}`;
        return `export const ${name} = /* @__PURE__ */ defineJob<${typeArguments}>('${name}', ${this.#name(params, 'pack')}, ${unpack});`;
      }),
    ].join('\n');
    const packing = ['PackedList', 'Packer', 'Unpacker'].filter((name) =>
      new RegExp(`\\b${name}\\b`).test(body),
    );
    return [
      NOTICE,
      ...(body.includes('Handle<') ? ["import type { Handle } from '../../binding';"] : []),
      ...(jobs.length > 0 ? ["import { defineJob } from '../operation';"] : []),
      `import type { ${packing.join(', ')} } from '../packing';`,
      ...[...uses].map((area) => `import * as ${alias(area)} from './${area}';`),
      `${body}\n`,
    ].join('\n');
  }

  #name(type: Type, prefix = ''): string {
    const { name, area } = homeOf(type);
    return `${area === this.area.name ? '' : `${alias(area)}.`}${prefix}${name}`;
  }

  #type(type: Type, side: Side): string {
    const { shape } = type;
    if (shape.kind === 'plain') return shape[side];
    if (shape.kind === 'handle')
      return shape.isHeld ? `{ readonly handle: Handle<'${shape.name}'> }` : `Handle<'${shape.name}'>`;
    if (!('of' in shape)) return this.#name(type);
    const of = this.#type(shape.of, side);
    if (shape.kind === 'array') return `${side === 'input' ? 'readonly ' : ''}(${of})[]`;
    return shape.kind === 'listIn'
      ? `Iterable<${of}>`
      : shape.kind === 'listOut'
        ? `PackedList<${of}>`
        : `${of} | undefined`;
  }

  #pack(type: Type, value: string): string {
    const { shape } = type;
    if (shape.kind === 'plain') return `to.${shape.method}(${value});`;
    if (shape.kind === 'handle') return `to.handle(${value}${shape.isHeld ? '.handle' : ''});`;
    if (!('of' in shape)) return `${this.#name(type, 'pack')}(to, ${value});`;
    if (shape.kind === 'optional' || shape.kind === 'defaulted')
      return `if (to.isGiven(${value})) ${this.#pack(shape.of, value)}`;
    return `to.${shape.kind === 'array' ? 'array' : 'list'}(${value}, (to, item) => { ${this.#pack(shape.of, 'item')} });`;
  }

  #unpack(type: Type): string {
    const { shape } = type;
    if (shape.kind === 'plain') return `from.${shape.method}()`;
    if (shape.kind === 'handle') return `from.handle<'${shape.name}'>()`;
    if (!('of' in shape)) return `${this.#name(type, 'unpack')}(from)`;
    if (shape.kind === 'optional') return `from.flag() ? ${this.#unpack(shape.of)} : undefined`;
    if (shape.kind === 'defaulted') throw new Error('ts/seam: a result has no use for a defaulted field');
    return `from.${shape.kind === 'array' ? 'array' : 'list'}((from) => ${this.#unpack(shape.of)})`;
  }

  /** A named type: its declaration, the statements that pack `value`, and the expression that unpacks one. */
  #parts(type: Type, side: Side): { declaration: string; pack: () => string; unpack: () => string } {
    const { shape } = type;
    const { name } = homeOf(type);
    if (shape.kind === 'choice') {
      return {
        declaration: `export const every${name} = ${JSON.stringify(Object.keys(shape.enumerators))} as const;\nexport type ${name} = (typeof every${name})[number];`,
        pack: () => `to.choice(every${name}, value);`,
        unpack: () => `every${name}[from.count()] as ${name}`,
      };
    }
    if (shape.kind === 'variant') {
      const all = Object.entries(shape.alternatives);
      return {
        declaration: `export type ${name} = ${all.map(([kind, one]) => `({ kind: '${kind}' } & ${this.#name(one)})`).join(' | ')};`,
        pack: () =>
          all
            .map(
              ([kind, one], index) =>
                `if (value.kind === '${kind}') { to.count(${index}); ${this.#pack(one, 'value')} }`,
            )
            .join('\n  '),
        unpack: () => {
          throw new Error(`ts/seam: ${name} is a variant, which only a parameter can be`);
        },
      };
    }
    const fields = Object.entries(shape.kind === 'record' ? shape.fields : {});
    const mark = ({ shape: { kind } }: Type): string =>
      side === 'input' && (kind === 'optional' || kind === 'defaulted') ? '?' : '';
    return {
      declaration: `export interface ${name} { ${fields.map(([key, field]) => `${key}${mark(field)}: ${this.#type(field, side)};`).join(' ')} }`,
      pack: () => fields.map(([key, field]) => this.#pack(field, `value.${key}`)).join('\n  '),
      unpack: () => `{ ${fields.map(([key, field]) => `${key}: ${this.#unpack(field)}`).join(', ')} }`,
    };
  }

  #declare(type: Type): string[] {
    const { name } = homeOf(type);
    const sides = this.sides.get(type.shape);
    if (!sides) throw new Error(`ts/seam: no job uses ${name}`);
    const { declaration, pack, unpack } = this.#parts(type, sides.has('output') ? 'output' : 'input');
    return [
      declaration,
      ...(sides.has('input')
        ? [`export function pack${name}(to: Packer, value: ${name}): void {\n  ${pack()}\n}`]
        : []),
      ...(sides.has('output')
        ? [`export function unpack${name}(from: Unpacker): ${name} {\n  return ${unpack()};\n}`]
        : []),
    ];
  }
}

export function emitModules(areas: Area[]): string[] {
  const sides = sidesOf(areas);
  return areas.map((area) => new Emitter(area, sides).emit());
}
