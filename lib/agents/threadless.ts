/** A conversation with an agent that remembers nothing: each message repeats the ones before it. */
export function withHistory(ask: (prompt: string) => Promise<string>): (prompt: string) => Promise<string> {
  let history = "";
  return async (prompt) => {
    const whole = history + prompt;
    const reply = await ask(whole);
    history = `${whole}\n\n## Your earlier reply\n\n${fenced(reply)}\n\n## Follow-up\n\n`;
    return reply;
  };
}

export function fenced(text: string): string {
  const longest = (text.match(/`+/g) ?? []).reduce((most, run) => Math.max(most, run.length), 2);
  const fence = "`".repeat(longest + 1);
  return `${fence}\n${text.replace(/\n$/, "")}\n${fence}`;
}
