import { loadTexts } from '../../../core/i18n/translate.js';
import type en from './locales/en.json';

export const TEXTS = loadTexts<typeof en>(import.meta.url);
