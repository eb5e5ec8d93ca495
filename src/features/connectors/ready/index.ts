// The ready-made connectors, which an admin adds by name alone. Their actions are in ../actions/ready.ts.

export interface Ready {
  /** For the admin, and for the router. */
  about: string;
  /** The provider's URL, unless the admin names another. */
  baseUrl?: string;
  /** It needs a key, which is sent in this header. */
  auth?: { header: string };
  /** It runs on the model's own server, which must speak the Responses API. */
  hosted?: true;
}

export const READY: Record<string, Ready> = {
  calculator: { about: 'exact arithmetic' },
  exchange_rates: { about: 'exchange rates of any day', baseUrl: 'https://api.frankfurter.dev' },
  weather: { about: 'weather and forecasts', baseUrl: 'https://api.open-meteo.com' },
  stocks: { about: 'share prices', baseUrl: 'https://finnhub.io', auth: { header: 'X-Finnhub-Token' } },
  web_search: { about: 'searches the web', hosted: true },
  code_interpreter: { about: 'statistics and forecasts by running code', hosted: true },
  file_search: { about: "searches the business's uploaded library", hosted: true },
  image_generation: { about: 'draws pictures', hosted: true },
};
