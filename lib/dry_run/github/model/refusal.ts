/** GitHub saying no. The API turns it into an answer; a person's action throws it at the caller. */
export class Refusal extends Error {
  constructor(readonly status: number, message: string, readonly errors?: readonly unknown[]) {
    super(message, errors && { cause: errors });
  }
}

export function notFound(): never {
  throw new Refusal(404, "Not Found");
}

export function invalid(resource: string, field: string, code: string, message?: string): never {
  throw new Refusal(422, "Validation Failed", [{ resource, field, code, message }]);
}

/** The review endpoints give their reasons as bare strings. */
export function unprocessable(reason: string): never {
  throw new Refusal(422, "Unprocessable Entity", [reason]);
}

export const MAX_BODY = 65_536;

/** GitHub counts code points. */
export function checkLength(resource: string, field: string, text: string | null | undefined, limit: number): void {
  if (text && text.length > limit && [...text].length > limit) {
    invalid(resource, field, "custom", `${field} is too long (maximum is ${limit} characters)`);
  }
}
