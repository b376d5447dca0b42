/** Ctrl-C as a signal that work can end on. The agent and hooks run in process groups that it does not reach. */

const SIGNALS = ["SIGINT", "SIGTERM"] as const;

export async function interruptible<T>(reason: string, work: (signal: AbortSignal) => Promise<T>): Promise<T> {
  const interrupted = new AbortController();
  const interrupt = (): void => interrupted.abort(new Error(reason));
  for (const signal of SIGNALS) Deno.addSignalListener(signal, interrupt);
  try {
    return await work(interrupted.signal);
  } finally {
    for (const signal of SIGNALS) Deno.removeSignalListener(signal, interrupt);
  }
}
