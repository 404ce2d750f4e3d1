import { branchOf, type Random } from '../random.js';
import type { Placement } from '../schema/nr.js';
import { valuesByClient } from '../workload/by-client.js';
import { ClientStreams } from '../workload/client-streams.js';
import { Fading } from './fading.js';
import { Route } from './route.js';
import { fromDecibels, lg, lineOfSightChance, pathLoss } from './urban-macro.js';

/** Path loss and shadowing change over tens of metres, so they are worked out anew only after a stride of up to this. */
const STRIDE_M = 0.2;
const MOST_PERIODS_IN_STRIDE = 1e9;

/** A client's slowly changing state: its position, line of sight and shadowing. */
interface Walker {
  readonly route: Route;
  readonly periodsInStride: number;
  readonly strideM: number;
  /** The chance that `sightDraw` lasts through a stride. */
  readonly sightKept: number;
  /** The correlation of shadowing over a stride, with line of sight and without. */
  readonly losCorrelation: number;
  readonly nlosCorrelation: number;
  strides: number;
  /** Uniform. The client has line of sight wherever the chance of that is higher, so the state does not flicker. */
  sightDraw: number;
  /** In standard deviations. */
  shadowing: number;
}

/** The SNR of clients who move about a cell: path loss, line of sight and shadowing, and fading on top of them. */
export class PlacedClients {
  private readonly streams: ClientStreams;
  private readonly fading: Fading | undefined;
  private readonly walkers: readonly Walker[];
  private readonly lossDb: ReturnType<typeof pathLoss>;
  /** The SNR before any loss. Power and noise both grow with the bandwidth, which therefore drops out. */
  private readonly losslessDb: number;
  private readonly periodsLeft: Int32Array;
  private readonly meanSnr: Float64Array;

  constructor(
    private readonly placement: Placement,
    clients: number,
    periodSeconds: number,
    random: Random,
  ) {
    // Fading has streams of its own, so that turning it off leaves every client's route and shadowing as they were.
    const [streams, fadingStreams] = [0, 1].map(() => new ClientStreams(clients, branchOf(random)));
    this.streams = streams;
    const { powerDbmPer20Mhz, noiseDbmPerHz, noiseFigureDb, interferenceMarginDb, distanceM } = placement;
    this.losslessDb = powerDbmPer20Mhz - (noiseDbmPerHz + 10 * lg(20e6) + noiseFigureDb + interferenceMarginDb);
    this.lossDb = pathLoss(placement);
    const metresPerPeriod = valuesByClient(placement.speedKmh, clients).map((kmh) => (kmh / 3.6) * periodSeconds);
    this.fading = placement.fading ? new Fading(metresPerPeriod, placement.carrierGhz, fadingStreams) : undefined;
    const inner = valuesByClient(distanceM ?? placement.minDistanceM, clients);
    const outer = valuesByClient(distanceM ?? placement.maxDistanceM, clients);
    this.walkers = Array.from(metresPerPeriod, (metres, client): Walker => {
      const periodsInStride = Math.min(MOST_PERIODS_IN_STRIDE, Math.max(1, Math.floor(STRIDE_M / metres)));
      const strideM = periodsInStride * metres;
      return {
        periodsInStride,
        strideM,
        sightKept: Math.exp(-strideM / placement.lineOfSightM),
        losCorrelation: Math.exp(-strideM / placement.shadowing.losM),
        nlosCorrelation: Math.exp(-strideM / placement.shadowing.nlosM),
        strides: 0,
        sightDraw: streams.uniform(client),
        shadowing: streams.normal(client),
        route: new Route(inner[client], outer[client], () => streams.uniform(client)),
      };
    });
    this.periodsLeft = new Int32Array(clients);
    this.meanSnr = new Float64Array(clients);
  }

  /** Sets the client's mean SNR for the stride that starts now, and draws what the next one will meet. */
  private stride(client: number): void {
    const { placement, streams } = this;
    const walker = this.walkers[client];
    const groundM = walker.route.distanceAfter(walker.strides++ * walker.strideM);
    const inSight = placement.lineOfSight ?? walker.sightDraw < lineOfSightChance(groundM);
    const shadowingDb = walker.shadowing * (inSight ? placement.shadowing.losDb : placement.shadowing.nlosDb);
    this.meanSnr[client] = fromDecibels(this.losslessDb - this.lossDb(groundM, inSight) - shadowingDb);
    this.periodsLeft[client] = walker.periodsInStride;
    const kept = inSight ? walker.losCorrelation : walker.nlosCorrelation;
    walker.shadowing = kept * walker.shadowing + Math.sqrt(1 - kept * kept) * streams.normal(client);
    if (streams.uniform(client) > walker.sightKept) walker.sightDraw = streams.uniform(client);
  }

  /** Writes each client's SNR in the next period, as a ratio of powers. */
  step(snr: Float64Array): void {
    const { periodsLeft, meanSnr, fading } = this;
    for (let client = 0; client < snr.length; client++) {
      if (periodsLeft[client] === 0) this.stride(client);
      periodsLeft[client]--;
      snr[client] = fading ? meanSnr[client] * fading.nextPower(client) : meanSnr[client];
    }
  }
}
