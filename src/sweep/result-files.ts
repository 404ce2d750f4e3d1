/** What a sweep writes into its folder, beside its jobs. */
export const RESULT_FILES = { study: 'results.jsonl', csv: 'results.csv' } as const;

/** What `--tables` adds, by format. */
export const TABLE_FILES = { markdown: 'table.md', latex: 'table.tex', csv: 'table.csv', html: 'report.html' } as const;
