/** Something that whoever runs Kontor can mend. Its message is all that they need to see. */
export class UserError extends Error {}
