import { phrase } from '../../core/i18n/phrase.js';

export const TEXTS = {
  assumed: phrase('assumed', 'supuesto', 'presumido', 'angenommen'),
  partlyAssumed: phrase('partly assumed', 'en parte supuesto', 'em parte presumido', 'teils angenommen'),
  mixed: phrase('mixed rates', 'varios tipos', 'várias alíquotas', 'mehrere Sätze'),
};
