/** An error answer. For validation the reason is in `Errors` and `ErrorMessage` is generic (swagger 2026.1). */
export class Refusal extends Error {
  constructor(
    readonly status: number,
    message: string,
    readonly body: object = { ErrorMessage: message },
  ) {
    super(message);
  }
}

export const invalid = (reason: string, status = 400) =>
  new Refusal(status, reason, {
    ErrorMessage: 'There was a problem with your request.',
    Errors: [reason],
    ParsedHelpLinks: [],
  });

export const notFound = (what: string) => new Refusal(404, `The resource '${what}' was not found.`);

export const forbidden = (permission: string) =>
  new Refusal(
    403,
    `You do not have permission to perform this action. Please contact your Octopus administrator. Missing permission: ${permission}`,
  );

/** Refuses the request with 400 unless the condition holds. */
export function demand(condition: unknown, reason: string): asserts condition {
  if (!condition) throw invalid(reason);
}
