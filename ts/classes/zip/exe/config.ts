// The parameters of ExeXmlConfig and SetExeConfigParam. Some are other names for a property, and whichever
// was set last counts.

import { ZipwrightError } from '../../../error';
import { escapeXml } from '../../../text/xml';
import { invalid } from '../../runtime/failure';
import { AES } from '../encryption';
import type { ExeProperties } from './properties';

const ROOT = 'SfxConfig';

const TEXT_PROPERTIES = {
  DefaultDir: 'ExeDefaultDir',
  IconFile: 'ExeIconFile',
  MainCaption: 'ExeUnzipCaption',
  MainTitle: 'ExeTitle',
  SetupExe: 'AutoRun',
  UnzipDir: 'ExeUnzipDir',
} as const;

const FLAG_PROPERTIES = {
  AutoTemp: 'AutoTemp',
  ShowFin: 'ExeFinishNotifier',
  ShowProgress: 'ExeSilentProgress',
  WaitForSetup: 'ExeWaitForSetup',
} as const;

const OWN_TEXTS =
  `ErrInvalidPassword ErrPwdCaption ErrPwdTitle FinCaption FinOkBtn FinTitle MainBrowseBtn MainCloseBtn
  MainUnzipBtn MainUnzipLabel ProgressCaption ProgressTitle PwCaption PwTitle PwdCancelBtn PwdOkBtn`.split(
    /\s+/,
  );
const OWN_FLAGS = ['Cleanup', 'Debug', 'Verbose'];
/** The writer acts on these, and the stub never sees them. */
const FOR_THE_WRITER = ['Encryption', 'IconFile', 'KeyLength'];

interface Parameter {
  name: string;
  /** Any text, when undefined. */
  choices?: readonly string[];
  /** Undefined for a parameter that no property holds. */
  property?: { get(zip: ExeProperties): string; set(zip: ExeProperties, value: string): void };
}

const BITS = ['0', '1'];

function flag(
  name: string,
  get: (zip: ExeProperties) => boolean,
  set: (zip: ExeProperties, on: boolean) => unknown,
): Parameter {
  return {
    name,
    choices: BITS,
    property: { get: (zip) => (get(zip) ? '1' : '0'), set: (zip, value) => set(zip, value === '1') },
  };
}

const PARAMETERS: readonly Parameter[] = [
  ...OWN_TEXTS.map((name) => ({ name })),
  ...OWN_FLAGS.map((name) => ({ name, choices: BITS })),
  ...Object.entries(TEXT_PROPERTIES).map(
    ([name, key]): Parameter => ({
      name,
      property: { get: (zip) => zip[key], set: (zip, value) => Object.assign(zip, { [key]: value }) },
    }),
  ),
  ...Object.entries(FLAG_PROPERTIES).map(([name, key]) =>
    flag(
      name,
      (zip) => zip[key],
      (zip, on) => Object.assign(zip, { [key]: on }),
    ),
  ),
  flag(
    'ShowMain',
    (zip) => !zip.ExeNoInterface,
    (zip, on) => Object.assign(zip, { ExeNoInterface: !on }),
  ),
  flag(
    'Encryption',
    (zip) => zip.Encryption === AES,
    (zip, on) => Object.assign(zip, { Encryption: on ? AES : 0 }),
  ),
  {
    name: 'KeyLength',
    choices: ['128', '192', '256'],
    property: {
      get: (zip) => String(zip.EncryptKeyLength),
      set: (zip, value) => Object.assign(zip, { EncryptKeyLength: Number(value) }),
    },
  },
];

function parameterNamed(name: string): Parameter {
  const parameter = PARAMETERS.find((known) => known.name.toLowerCase() === name.toLowerCase());
  if (!parameter) throw invalid(`"${name}" is not a parameter of a self-extractor`);
  return parameter;
}

type Assignment = readonly [Parameter, string];

function checked(name: string, value: string): Assignment {
  const parameter = parameterNamed(name);
  if (parameter.choices?.includes(value) === false)
    throw invalid(`${parameter.name} is "${value}": use ${parameter.choices.join(' or ')}`);
  return [parameter, value];
}

/** An empty element sets nothing, so that a template with every tag in it can be partly filled. */
function parse(xml: string): Assignment[] {
  if (xml.trim() === '') return [];
  const { parseXml, XmlElement, XmlError } =
    require('@rgrove/parse-xml') as typeof import('@rgrove/parse-xml');
  try {
    const { root } = parseXml(xml.trim());
    if (root?.name !== ROOT) throw invalid(`the root of ExeXmlConfig is <${root?.name}>: use <${ROOT}>`);
    return root.children.flatMap((child) =>
      child instanceof XmlElement && child.text.trim() ? [checked(child.name, child.text.trim())] : [],
    );
  } catch (error) {
    if (!(error instanceof XmlError || error instanceof RangeError)) throw error;
    throw invalid(`ExeXmlConfig is not well-formed XML: ${error.message.split('\n')[0]}`);
  }
}

export class ExeConfig {
  #xml = '';
  #given = new Map<Parameter, string>();
  /** A setter cannot return a failure, so an error in the XML is kept for the methods that use it. */
  #fault: ZipwrightError | undefined;

  constructor(private readonly zip: ExeProperties) {}

  get xml(): string {
    return this.#xml;
  }

  set xml(xml: string) {
    this.#xml = xml;
    this.#given.clear();
    this.#fault = undefined;
    try {
      for (const assignment of parse(xml)) this.#assign(assignment);
    } catch (error) {
      if (!(error instanceof ZipwrightError)) throw error;
      this.#fault = error;
    }
  }

  get(name: string): string {
    if (this.#fault) throw this.#fault;
    const parameter = parameterNamed(name);
    return parameter.property?.get(this.zip) ?? this.#given.get(parameter) ?? parameter.choices?.[0] ?? '';
  }

  set(name: string, value: string): void {
    if (this.#fault) throw this.#fault;
    this.#assign(checked(name, value));
    const elements = [...this.#given.keys()].map(
      ({ name }) => `  <${name}>${escapeXml(this.get(name))}</${name}>\n`,
    );
    this.#xml = `<${ROOT}>\n${elements.join('')}</${ROOT}>\n`;
  }

  /** For the settings block. */
  stubSettings(): [name: string, value: string][] {
    const names = PARAMETERS.map(({ name }) => name).filter((name) => !FOR_THE_WRITER.includes(name));
    return [
      ...names.sort().map((name): [string, string] => [name, this.get(name)]),
      ['SetupParams', this.zip.AutoRunParams],
    ];
  }

  #assign([parameter, value]: Assignment): void {
    this.#given.set(parameter, value);
    parameter.property?.set(this.zip, value);
  }
}

type Configured = ExeProperties & { exeConfig: ExeConfig };

export function GetExeConfigParam(zip: Configured, name: string): string {
  return zip.exeConfig.get(name);
}

export function SetExeConfigParam(zip: Configured, name: string, value: string): void {
  zip.exeConfig.set(name, value);
}
