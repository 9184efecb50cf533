/** A failure that the user can cure. Its message names the thing, the cause and the cure, and needs no stack trace. */
export class UserError extends Error {}

/** A failure whose cure lies in the settings. */
export class SettingsError extends UserError {}

export const messageOf = (error: unknown): string => (error instanceof Error ? error.message : String(error));
