import { operatorPairs } from '../../model/network.js';
import { stageCount, stageLength } from '../problem/stages.js';
import type { KernelArena } from './arena.js';
import { ClientSystem, type PeriodTerms, type StageLink } from './client-system.js';
import { DIAGONAL, PRICE, PRICE_CHANGE, RHS, ROUND_FIELDS } from './layout.js';
import type { MarketState } from './market-state.js';
import type { RatioTest } from './ratio-test.js';
import { RegionState, type RegionStep, type Setup } from './region-state.js';
import type { TollSystem } from './toll-system.js';
import { addTo, dot } from './vectors.js';

/**
 * A region with an S to choose in each of several stages. Each stage's rounds and market are eliminated, and then all of
 * the clients together. A cell's rounds in a stage act on the market as one row, for Λ = Σ λ:
 *
 *     dΛ / δ + d(budget) = Σ (RHS + couplings · (dν, dα)) / (δ · DIAGONAL),    δ = Σ 1 / DIAGONAL.
 */
export class StagedRegion extends RegionState {
  declare protected readonly market: MarketState;
  private readonly system: ClientSystem;
  /** The clients' unknowns are solutions[0] + Σ dy[pair] · solutions[1 + pair]. */
  private solutions: Float64Array[] = [];
  private readonly response: Float64Array;
  /** By cell, for the current stage: the right side of its row, and its `PeriodTerms` as if the stage were one round. */
  private readonly stageRhs: Float64Array;
  private readonly stageTerms: Float64Array;

  constructor(arena: KernelArena, setup: Setup, region: number, cellNumbers: readonly number[]) {
    super(arena, setup, region, cellNumbers);
    const { operators } = setup.problem.network;
    this.system = new ClientSystem(arena, this.cells, this.periods);
    this.response = new Float64Array(operators);
    this.stageRhs = new Float64Array(cellNumbers.length);
    this.stageTerms = new Float64Array(cellNumbers.length * (1 + operatorPairs(operators).length + cellNumbers.length));
    for (let stage = 0; stage < stageCount(setup.problem); stage++) {
      this.copyRowsToMarket(stage, false);
      this.market.start(stage, setup.mu);
    }
  }

  /** With `coupled`, each PRICE_CHANGE must hold couplings · (dν, dα). Otherwise the clients are held. */
  private copyRowsToMarket(stage: number, coupled: boolean): void {
    const { cells, operators, market, problem } = this;
    const at = ROUND_FIELDS * problem.stageStarts[stage];
    for (let operator = 0; operator < market.rhs.length; operator++) market.rhs[operator] = 0;
    for (let place = 0; place < cells.length; place++) {
      const [{ rounds }, operator] = [cells[place], operators[place]];
      if (stageLength(problem, stage) === 1) {
        market.prices[operator] = rounds[at + PRICE];
        market.diagonal[operator] = rounds[at + DIAGONAL];
        market.rhs[operator] = rounds[at + RHS] + (coupled ? rounds[at + PRICE_CHANGE] : 0);
      } else {
        const sums = cells[place].sumStage(stage);
        market.prices[operator] = sums.price;
        market.diagonal[operator] = 1 / sums.inverseDiagonal;
        market.rhs[operator] = (sums.priceChange + (coupled ? sums.coupled : 0)) / sums.inverseDiagonal;
      }
      this.stageRhs[place] = market.rhs[operator];
    }
  }

  /** Writes the `PeriodTerms` of each cell's row: its dΛ with all else held, then ∂Λ/∂y by pair, then its responses. */
  private writeRowTerms(terms: Float64Array, first: number): void {
    const { operators, market, response } = this;
    const { tollResponse } = market;
    let at = first;
    market.solve(market.rhs);
    for (const operator of operators) {
      terms[at++] = market.rhs[operator];
      for (let from = operator; from < tollResponse.length; from += response.length) terms[at++] = tollResponse[from];
      for (let other = 0; other < response.length; other++) response[other] = other === operator ? 1 : 0;
      market.solve(response);
      for (const other of operators) terms[at++] = response[other];
    }
  }

  /** What a change in the clients does to the budgets of the current stage, which has several periods. */
  private linkOf(stage: number): StageLink {
    const { operators, stageTerms, problem } = this;
    const { diagonal } = this.market;
    const cells = operators.length;
    const width = stageTerms.length / cells;
    const matrix = new Float64Array(cells * cells);
    for (const [row, own] of operators.entries())
      for (const [column, other] of operators.entries())
        matrix[row * cells + column] =
          diagonal[own] * (Number(row === column) - stageTerms[(row + 1) * width - cells + column] * diagonal[other]);
    return { first: problem.stageStarts[stage], end: problem.stageStarts[stage + 1], matrix };
  }

  /** The `PeriodTerms` of a round in a stage of several. Its responses are those at a fixed budget. */
  private writeRoundTerms(period: number, terms: Float64Array, first: number): void {
    const { cells, operators, stageTerms, stageRhs, market } = this;
    const width = stageTerms.length / cells.length;
    terms.fill(0, first, first + stageTerms.length);
    for (let place = 0, at = 0; place < cells.length; place++, at += width) {
      const { rounds } = cells[place];
      const inverse = 1 / rounds[ROUND_FIELDS * period + DIAGONAL];
      const diagonal = market.diagonal[operators[place]];
      const budgetChange = stageRhs[place] - diagonal * stageTerms[at];
      terms[first + at] = (rounds[ROUND_FIELDS * period + RHS] - budgetChange) * inverse;
      for (let pair = 1; pair < width - cells.length; pair++)
        terms[first + at + pair] = diagonal * stageTerms[at + pair] * inverse;
      terms[first + at + width - cells.length + place] = inverse;
    }
  }

  protected eliminate({ lastMu, stepLength, tolls, mu }: RegionStep, tollSystem: TollSystem): void {
    const { cells, operators, market, system, problem } = this;
    const { matrix, rhs } = tollSystem;
    for (let stage = 0; stage < stageCount(problem); stage++) {
      market.readBudgets(stage);
      for (let place = 0; place < cells.length; place++)
        cells[place].setBudget(stage, market.budgets[operators[place]]);
    }
    for (const cell of cells) cell.advance(lastMu, stepLength, mu, tollSystem.totals);
    const links: StageLink[] = [];
    let stage = -1;
    const termsOf: PeriodTerms = (period, terms, at) => {
      const opens = period === problem.stageStarts[stage + 1];
      if (opens) {
        this.copyRowsToMarket(++stage, false);
        market.linearise(stage, tolls, mu);
        market.eliminate(stage, tollSystem);
      }
      if (system.size === 0) return;
      if (stageLength(problem, stage) === 1) return this.writeRowTerms(terms, at);
      if (opens) {
        this.writeRowTerms(this.stageTerms, 0);
        links.push(this.linkOf(stage));
      }
      this.writeRoundTerms(period, terms, at);
    };
    const { rightSides, solutions } = system.solve(1 + rhs.length, termsOf, links);
    this.solutions = solutions;
    for (let pair = 0; pair < rhs.length; pair++) {
      rhs[pair] += dot(rightSides[1 + pair], solutions[0]);
      for (let other = 0; other <= pair; other++)
        matrix[pair * rhs.length + other] -= dot(rightSides[1 + pair], solutions[1 + other]);
    }
  }

  protected backSubstitute({ tolls, mu }: RegionStep, tollChanges: Float64Array, ratioTest: RatioTest): void {
    const { cells, operators, market, problem } = this;
    const [changes, ...perToll] = this.solutions;
    for (const [pair, solution] of perToll.entries()) addTo(changes, solution, tollChanges[pair]);
    this.system.setDirection(changes);
    for (let stage = 0; stage < stageCount(problem); stage++) {
      this.copyRowsToMarket(stage, true);
      market.linearise(stage, tolls, mu);
      market.backSubstitute(stage, tollChanges, mu, ratioTest);
      for (let place = 0; place < cells.length; place++) {
        const change = market.priceChanges[operators[place]];
        if (stageLength(problem, stage) === 1)
          cells[place].rounds[ROUND_FIELDS * problem.stageStarts[stage] + PRICE_CHANGE] = change;
        else cells[place].setPriceChanges(stage, this.stageRhs[place] - market.diagonal[operators[place]] * change);
      }
    }
  }
}
