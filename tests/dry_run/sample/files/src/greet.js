export const greeting = "Helo";
