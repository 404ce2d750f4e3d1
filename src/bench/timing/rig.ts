import { spawnSync } from 'node:child_process';
import { existsSync, readFileSync } from 'node:fs';
import { median } from '../../statistics/order.js';
import type { CaseFacts, CaseLabel } from '../cases/case.js';
import type { CheckedAllocator } from '../own/check.js';
import { OwnProbe } from '../own/own-probe.js';
import { Probe } from '../probe.js';
import type { Slice } from './batches.js';
import { planSlices, SLICE_MS, type SlicePlan, shortSlice } from './slices.js';

/** What one side of a comparison times: a build of bandshare, which also has the calibration loop, and users' allocators. */
export interface Side {
  readonly root?: string;
  readonly allocators: readonly CheckedAllocator[];
}

/** The fresh processes of one side, for one round. */
export class Rig {
  readonly facts: Record<string, CaseFacts> = {};
  private readonly probes: (Probe | OwnProbe)[];
  private readonly probeOf = new Map<string, Probe | OwnProbe>();

  constructor({ root, allocators }: Side, steady = true) {
    this.probes = [
      ...(root === undefined ? [] : [new Probe(root, steady)]),
      ...allocators.map((each) => new OwnProbe(each)),
    ];
  }

  get pids(): number[] {
    return this.probes.map(({ pid }) => pid);
  }

  async prepare(cases: readonly CaseLabel[]): Promise<void> {
    const names = cases.map(({ name }) => name);
    await Promise.all(
      this.probes.map(async (probe) => {
        const facts = await probe.prepare(names);
        Object.assign(this.facts, facts);
        for (const name of Object.keys(facts)) this.probeOf.set(name, probe);
      }),
    );
  }

  time(name: string, milliseconds: number): Promise<Slice> {
    const probe = this.probeOf.get(name);
    if (!probe) throw new Error(`The case ${name} was not prepared.`);
    return probe.time(name, milliseconds);
  }

  /** Sizes the slices from a first look at each case. Only those that a gate may watch get long ones. */
  async plan(cases: readonly CaseLabel[]): Promise<Map<string, SlicePlan>> {
    const watched = new Map<string, number>();
    const plans = new Map<string, SlicePlan>();
    const gated = cases.some(({ role }) => role === 'own') ? 'own' : 'product';
    for (const { name, role } of cases) {
      const callNs = median((await this.time(name, SLICE_MS)).samples);
      if (role === gated) watched.set(name, callNs);
      else plans.set(name, shortSlice(callNs));
    }
    return new Map([...plans, ...planSlices(watched)]);
  }

  close(): void {
    for (const probe of this.probes) probe.close();
  }
}

/** The field of /proc/PID/stat that holds the core, counted from the one after the command's name. */
const PROCESSOR_FIELD = 36;

/**
 * Holds the processes to the core that the first one is on. A shared machine's cores can differ in speed by half for
 * seconds on end, which taking turns does not cancel. It needs Linux and taskset, and otherwise does nothing.
 */
export function holdToSameCore(pids: readonly number[]): void {
  const path = `/proc/${pids[0]}/stat`;
  if (process.platform !== 'linux' || !existsSync(path)) return;
  const stat = readFileSync(path, 'utf8');
  const core = stat.slice(stat.lastIndexOf(')') + 2).split(' ')[PROCESSOR_FIELD];
  for (const pid of pids) spawnSync('taskset', ['--cpu-list', '--pid', core, String(pid)], { stdio: 'ignore' });
}
