import { grouped } from '../../io/limits.js';
import { allowancePerPacket } from '../../model/guarantee.js';
import { cellName, type Scenario } from '../../scenario/scenario.js';
import type { SimulationResult } from '../../simulation/simulate.js';
import { fixed, percent, plural, timesAllowance } from '../number-text.js';
import { notesOf, type TextTable } from '../text-table.js';
import { brokenRulesNote } from './guarantee-text.js';
import { operatorNotes } from './operator-notes.js';
import { lendingNotes } from './optimum-table.js';

export function simulationTable(scenario: Scenario, result: SimulationResult): TextTable {
  const allowance = allowancePerPacket(scenario.guarantee);
  const rows = result.clients.map((clients, cell) => {
    const [packets, misses, shortfall] = (['packets', 'misses', 'shortfall'] as const).map((key) =>
      clients.reduce((sum, client) => sum + client[key], 0),
    );
    const ratio = shortfall < 1e-6 ? 0 : allowance === 0 ? null : shortfall / (allowance * packets);
    return [
      cellName(scenario.cells[cell]),
      fixed(result.budgets[cell], 3),
      grouped(packets),
      percent(packets === 0 ? null : misses / packets, 2),
      timesAllowance(ratio),
      fixed(result.cellQoe[cell], 4),
    ];
  });
  return {
    title: `${result.scenario}: ${result.policy}${result.valid ? '' : ' (invalid)'}, seed ${result.seed}, ${grouped(result.scoredPeriods)} of ${plural(result.periods, 'period')} scored: QoE ${fixed(result.qoe, 4)}`,
    headers: ['cell', 'mean budget', 'packets', 'misses', 'shortfall / allowance', 'QoE'],
    sections: [{ rows }],
    notes: notesOf(
      result.brokenRules && brokenRulesNote(result.policy, result.brokenRules),
      `Worst clients: ${percent(result.worstMissRate)} misses (${percent(scenario.guarantee.missRate)} allowed), and ${timesAllowance(result.worstShortfallRatio)} the allowance of shortfall.`,
      `${percent(result.satisfied)} of the clients are satisfied: their misses are within what is allowed.`,
      `5th-percentile quality ${fixed(result.p5Quality, 3)}; Jain's index ${fixed(result.jainIndex, 3)}; slot use ${percent(result.slotUse)}; ${plural(result.exchanges, 'exchange')}.`,
      operatorNotes(result.operators),
      lendingNotes(scenario.operators, result.netLending),
    ),
  };
}
