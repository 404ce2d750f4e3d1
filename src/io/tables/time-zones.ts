type HoursAhead = Readonly<Record<string, number>>;

const UNIVERSAL = { Z: 0, UT: 0, UTC: 0, GMT: 0 };
const EUROPE = { WET: 0, WEST: 1, CET: 1, CEST: 2, MET: 1, MEST: 2, MEZ: 1, MESZ: 2, EET: 2, EEST: 3, MSK: 3 };
const AMERICA = { EST: -5, EDT: -4, CDT: -5, MST: -7, MDT: -6, PST: -8, PDT: -7, AKST: -9, AKDT: -8, HST: -10 };
const PACIFIC = { JST: 9, KST: 9, HKT: 8, AWST: 8, ACST: 9.5, ACDT: 10.5, AEST: 10, AEDT: 11, NZST: 12, NZDT: 13 };

/** Names that can stand together in one file. CST, IST, BST and AST each name several zones, and are known by their company. */
const FAMILIES: readonly HoursAhead[] = [
  { ...UNIVERSAL, '': 0 },
  { ...UNIVERSAL, ...EUROPE, ...AMERICA, ...PACIFIC },
  { ...AMERICA, CST: -6, AST: -4, ADT: -3, NST: -3.5, NDT: -2.5 },
  { ...EUROPE, GMT: 0, BST: 1, IST: 1 },
  { ...UNIVERSAL, BST: 1 },
  { IST: 2, IDT: 3 },
];

/** Hours ahead of UTC for each of the zones that one file names, in capitals; undefined if that is not certain. */
export function zoneOffsets(names: readonly string[]): HoursAhead | undefined {
  return FAMILIES.find((family) => names.every((name) => Object.hasOwn(family, name)));
}
