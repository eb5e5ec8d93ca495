/** A problem that the operator can fix. Its message is all that they need to see. */
export class UserError extends Error {}
