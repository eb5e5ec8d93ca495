// Checks requests against the OpenAPI specs that their receivers publish.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { Ajv2020 } from 'ajv/dist/2020.js';
import { parse } from 'yaml';

/** The folder of outside specs and samples. Tests that read it are skipped without it. */
export const SHARED = process.env.KONTOR_SHARED;

/** What the spec finds wrong with a value, so nothing for a valid one. */
export type Validator = (value: unknown) => string[];

/** `mend` may correct the spec's schemas in place before any is compiled. */
export function loadSpec(file: string, mend?: (schemas) => void): (schemaName: string) => Validator {
  if (!SHARED) throw new Error('Set KONTOR_SHARED to the folder that holds public/specs.');
  const text = readFileSync(join(SHARED, 'public/specs', file), 'utf8');
  const { schemas } = (file.endsWith('.json') ? JSON.parse(text) : parse(text)).components;
  mend?.(schemas);
  const ajv = new Ajv2020({ strict: false, validateSchema: false, validateFormats: false, allErrors: true });
  ajv.addSchema({ components: { schemas } }, 'spec');

  return (schemaName) => {
    const validate = ajv.compile({ $ref: `spec#/components/schemas/${schemaName}` });
    return (value) =>
      validate(value) ? [] : (validate.errors ?? []).map(({ instancePath, message }) => `${instancePath} ${message}`);
  };
}

/** For the body of a send. The spec does not describe read receipts, and it predates `recipient`. */
export function whatsAppSendValidator(): Validator {
  return loadSpec('whatsapp-v23.yaml', (schemas) => {
    // Each kind of message forbids the common fields that its own `allOf` requires, so as published none is valid.
    // The callback data is in Meta's guide and missing from the spec.
    const common = [...Object.keys(schemas.BaseMessageProperties.properties), 'biz_opaque_callback_data'];
    for (const { $ref } of schemas.Message.oneOf) {
      const own = schemas[$ref.split('/').at(-1)].allOf[1];
      for (const field of common) own.properties[field] ??= true;
    }
    // The spec reaches these two through discriminators, which JSON Schema does not follow.
    schemas.TemplateObject.properties.components.items = followDiscriminator(schemas.TemplateComponent);
    schemas.BodyComponent.allOf[1].properties.parameters.items = followDiscriminator(schemas.ParameterObject);
  })('Message');
}

function followDiscriminator({ discriminator }) {
  return { oneOf: Object.values(discriminator.mapping).map(($ref) => ({ $ref })) };
}
