export { KONTOR as WITH_DOCUMENTS } from '../../src/assistant/kontor.js';
