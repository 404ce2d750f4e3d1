// A test of a time limit needs its healthy steps to fit within the limit, which on a slow or busy machine they may not.
// It starts with a short limit, and is tried again with longer ones.
export const PATIENT = { retry: 2 };

export const limitOf = ({ task }, seconds) => seconds + [0, 5, 40][task.result?.retryCount ?? 0];
