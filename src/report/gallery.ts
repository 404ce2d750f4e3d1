import { drawChart } from './charts/draw.js';
import type { NamedFigure } from './charts/figure-files.js';
import { figure, paragraph, type Section } from './html.js';

/** The charts of one kind. A report's page and its --figures are made from the same galleries. */
export interface Gallery {
  readonly heading: string;
  /** How to read them. */
  readonly lead: string;
  readonly figures: readonly (NamedFigure & { readonly caption: string })[];
  /** How many were not drawn. */
  readonly leftOut: number;
}

/** For a chart that is too long for one page. */
export function partName(name: string, part: number): string {
  return part === 0 ? name : `${name}-part-${part + 1}`;
}

export async function gallerySection({ heading, lead, figures, leftOut }: Gallery): Promise<Section> {
  const drawn = await Promise.all(figures.map(async ({ chart, caption }) => figure(await drawChart(chart), caption)));
  const note = leftOut > 0 ? paragraph(`Not drawn: ${leftOut} more. The table has them all.`, 'note') : '';
  return { heading, html: `${paragraph(lead)}${note}<div class="charts">${drawn.join('\n')}</div>` };
}
