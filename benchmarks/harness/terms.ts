// A page of results is read by people who have opened no other, so it defines the terms that it uses.

const TERMS: readonly (readonly [use: RegExp, definition: string])[] = [
  [
    /\bABS\b|\babs\b/,
    '**ABS**, or `abs`, is Adaptive Bandwidth-sharing and Scheduling, the policy of "the paper": George and Joseph, arXiv 2506.09197.',
  ],
  [
    /paper's scenario/i,
    "**The paper's scenario** has two operators in two regions. A **cell** is one operator in one region, and has 30 clients. In a period, a client has a packet with a chance (its **rate**) of 0.1 in the two **light** cells and 0.9 in the other two.",
  ],
  [/\bQoE\b/, '**QoE**, or quality of experience, is the video quality delivered in a period, summed over clients.'],
  [/hyperperiod/i, 'A **hyperperiod** is the 20 periods between two renegotiations of what the operators lend.'],
  [
    /\boptim(?:um|a)\b/i,
    'An **optimum** is the best that could be done with all traffic known in advance. It is found as a lower and an upper bound, and its **gap** is their relative distance. Under **static** sharing the operators agree once on what to lend, and under **dynamic** sharing they agree anew in every period.',
  ],
  [
    /\bmisses\b|\bmissRate\b|\bexact\b(?<!abs-exact)/,
    'A **miss** is a packet below the minimum quality, Qmin. The **miss guarantee** (`exact`) lets each client miss at most `missRate` of its packets, which is 5% by default.',
  ],
  [
    /\bhinge\b|\bshortfall\b/,
    "The **hinge** is a stricter guarantee than a limit on misses. It keeps each client's **shortfall**, the total by which its packets fall short in quality, within an **allowance**.",
  ],
  [/\bcvar\b/, '`cvar` is the hinge with its margin above Qmin chosen separately for each client.'],
  [
    /\ballocator\b/i,
    "The **allocator** shares one cell's slots among its packets in one period. The paper calls that problem RA, for resource allocation.",
  ],
  [/\bLP\b/, 'An **LP** is a linear programme.'],
  [
    /yardstick/i,
    'A **yardstick** is the time that `benchmarks/yardstick.c`, which is ABS in plain C, takes for 1,000,000 periods. It is timed in the same run, so that a drift in the speed of the machine cancels out.',
  ],
];

/** A Markdown section that defines the terms in `page`; empty if it uses none. */
export function termsOf(page: string): string {
  const used = TERMS.filter(([use]) => use.test(page)).map(([, definition]) => `- ${definition}\n`);
  return used.length === 0
    ? ''
    : `\n## Terms\n\n${used.join('')}\n[The model](../docs/model.md) has the full definitions.\n`;
}
