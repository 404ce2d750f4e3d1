import { keys } from '../../io/documents/schema-check.js';
import * as z from '../../io/zod.js';
import { RESOURCE_BLOCKS } from '../radio/carrier.js';
import { signalKeys } from './measured.js';
import { byClient, channelChanges } from './values.js';

const decibels = z.number().min(-100).max(100);
const spreadDb = z.number().min(0).max(50);
const metres = z.number().min(1).max(1e5);

const placementSchema = keys({
  carrierGhz: z.number().min(0.1).max(100).default(4),
  mastHeightM: z.number().gt(1).max(1000).default(25),
  handsetHeightM: z
    .number()
    .gt(1)
    .max(13)
    .default(1.5)
    .describe('The chance of line of sight is that of a low handset'),
  minDistanceM: metres.default(35).describe('The least distance from the mast, along the ground'),
  maxDistanceM: metres.default(290).describe('The greatest distance from the mast, along the ground'),
  distanceM: byClient(metres).optional().describe('In place of those two: clients circle the mast at this distance'),
  speedKmh: byClient(z.number().min(0).max(1000)).default(3),
  powerDbmPer20Mhz: decibels.default(44).describe("The mast's power in each 20 MHz, with any gain of the antennas"),
  noiseDbmPerHz: z.number().min(-300).max(0).default(-174),
  noiseFigureDb: spreadDb.default(9),
  interferenceMarginDb: z.number().min(0).max(100).default(0).describe('Lowers every SNR, to allow for other cells'),
  lineOfSight: z.boolean().optional().describe('Always, or never; by default it is drawn by distance'),
  lineOfSightM: metres.default(50).describe('The mean distance that a client moves before that is drawn anew'),
  shadowing: keys({
    losDb: spreadDb.default(4).describe('The standard deviation with line of sight'),
    nlosDb: spreadDb.default(6).describe('The standard deviation without it'),
    losM: metres.default(37).describe('The distance over which the correlation falls to 1/e, with line of sight'),
    nlosM: metres.default(50).describe('The same without it'),
  }).prefault({}),
  fading: z.boolean().default(true).describe('Rayleigh fading, correlated from period to period'),
}).superRefine(({ minDistanceM, maxDistanceM }, context) => {
  if (minDistanceM <= maxDistanceM) return;
  const message = `minDistanceM, ${minDistanceM}, is above maxDistanceM, ${maxDistanceM}. Lower one or raise the other.`;
  context.addIssue({ code: 'custom', message });
});

const measured = keys(signalKeys);
const SIGNALS = ['snrDb', 'cqi', 'placement'] as const;

export const nrSchema = keys({
  model: z.literal('nr'),
  bandwidthMhz: z.number().meta({ examples: Object.keys(RESOURCE_BLOCKS[30]).map(Number) }),
  subcarrierKhz: z.number().meta({ enum: Object.keys(RESOURCE_BLOCKS).map(Number) }),
  layers: z.int().min(1).max(8).default(1).describe('Parallel MIMO streams, which multiply the capacity'),
  cqiTable: z.int().min(1).max(2).default(1).describe('1 goes up to 64-QAM, and 2 up to 256-QAM'),
  snrDb: z
    .union([...byClient(decibels).options, measured])
    .optional()
    .describe('One SNR, a list by client, or files that hold a measured one'),
  cqi: z
    .union([...byClient(z.number().min(0).max(15).int()).options, measured])
    .optional()
    .describe('One channel quality indicator, a list by client, or files that hold a measured one'),
  placement: placementSchema.optional().describe('Clients who move about an urban cell; {} takes every default'),
  changes: channelChanges,
}).superRefine((channel, context) => {
  const fault = (path: string[], message: string): void => context.addIssue({ code: 'custom', path, message });
  const { bandwidthMhz, subcarrierKhz } = channel;
  const blocks = RESOURCE_BLOCKS[subcarrierKhz];
  const choices = (table: object): string => `Choose from: ${Object.keys(table).join(', ')}.`;
  if (!blocks) fault(['subcarrierKhz'], `${subcarrierKhz} kHz is not a known spacing. ${choices(RESOURCE_BLOCKS)}`);
  else if (!blocks[bandwidthMhz])
    fault(['bandwidthMhz'], `${bandwidthMhz} MHz is not a known bandwidth at ${subcarrierKhz} kHz. ${choices(blocks)}`);
  const given = SIGNALS.filter((key) => channel[key] !== undefined);
  if (given.length === 0)
    fault([], 'has no signal. Give snrDb or cqi, or placement: {} for clients who move about a cell.');
  if (given.length > 1) fault([given[1]], `gives the signal, and so does ${given[0]}. Remove one.`);
});

export type NrChannel = z.output<typeof nrSchema>;
export type Placement = z.output<typeof placementSchema>;
