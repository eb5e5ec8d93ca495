// https://open-meteo.com/en/docs and https://open-meteo.com/en/docs/geocoding-api
import { z } from 'zod';
import { Refusal } from '../../../core/refusal.js';
import { oneLine } from '../../../core/tables/display.js';
import type { Connector } from '../connector.js';
import { getDocumented, type Provider } from './provider.js';

const MAX_PLACE = 100;
const DAILY = ['weather_code', 'temperature_2m_min', 'temperature_2m_max', 'precipitation_probability_max'] as const;

/** The WMO codes, each entry from its code up to the next. */
const SKIES: [number, string][] = [
  [0, 'clear'],
  [1, 'mainly clear'],
  [2, 'partly cloudy'],
  [3, 'overcast'],
  [45, 'fog'],
  [51, 'drizzle'],
  [56, 'freezing drizzle'],
  [61, 'rain'],
  [66, 'freezing rain'],
  [71, 'snow'],
  [80, 'rain showers'],
  [85, 'snow showers'],
  [95, 'thunderstorm'],
];

const Place = z.object({
  name: z.string(),
  admin1: z.string().optional(),
  country: z.string().optional(),
  latitude: z.number(),
  longitude: z.number(),
});
const figure = z.number().nullable();
const Forecast = z.object({
  current: z.object({ time: z.iso.datetime({ local: true }), temperature_2m: figure, weather_code: figure }),
  daily: z.object({
    time: z.array(z.iso.date()),
    weather_code: z.array(figure),
    temperature_2m_min: z.array(figure),
    temperature_2m_max: z.array(figure),
    precipitation_probability_max: z.array(figure),
  }),
});

/** The cache and the circuit breaker are keyed by the connector object, so this one has to be reused. */
const forPlaces = new WeakMap<Connector, Connector>();

export interface Whereabouts {
  place: string;
  /** ISO 3166, such as DE. */
  country?: string | null;
}

/** Null stands for a value that the provider does not have. */
export interface Weather {
  place: string;
  unit: '°C' | '°F';
  now: { local_time: string; temperature: number | null; sky: string | null };
  forecast: {
    day: string;
    sky: string | null;
    lowest: number | null;
    highest: number | null;
    rain_percent: number | null;
  }[];
}

export async function fetchWeather(provider: Provider, where: Whereabouts, unit: Weather['unit']): Promise<Weather> {
  const { name, admin1, country, latitude, longitude } = await findPlace(provider, where);
  const query = {
    latitude: String(latitude),
    longitude: String(longitude),
    current: 'temperature_2m,weather_code',
    daily: DAILY.join(),
    timezone: 'auto',
    temperature_unit: unit === '°F' ? 'fahrenheit' : 'celsius',
  };
  const { current, daily } = await getDocumented(provider, '/v1/forecast', query, Forecast);
  return {
    place: oneLine([...new Set([name, admin1, country])].filter(Boolean).join(', '), MAX_PLACE),
    unit,
    now: { local_time: current.time, temperature: current.temperature_2m, sky: skyOf(current.weather_code) },
    forecast: daily.time.map((day, index) => ({
      day,
      sky: skyOf(daily.weather_code[index]),
      lowest: daily.temperature_2m_min[index] ?? null,
      highest: daily.temperature_2m_max[index] ?? null,
      rain_percent: daily.precipitation_probability_max[index] ?? null,
    })),
  };
}

/** Open-Meteo keeps place names on a sister host. Any other server is asked for both. */
export function placesUrl(baseUrl: string): string {
  return baseUrl.replace(/^(https:\/\/(?:customer-)?)(api\.open-meteo\.com\/?)$/, '$1geocoding-$2');
}

async function findPlace(provider: Provider, { place, country }: Whereabouts): Promise<z.infer<typeof Place>> {
  const { connector: own } = provider;
  const connector = forPlaces.get(own) ?? { ...own, baseUrl: placesUrl(own.baseUrl ?? '') };
  forPlaces.set(own, connector);
  const query = { name: place, count: '1', ...(country && { countryCode: country.toUpperCase() }) };
  const shape = z.object({ results: z.array(Place).optional() });
  const found = (await getDocumented({ ...provider, connector }, '/v1/search', query, shape)).results?.[0];
  if (found) return found;
  throw new Refusal('not_found', 'No place has that name. Give the name of a town alone, or ask which is meant.');
}

function skyOf(code: number | null | undefined): string | null {
  return typeof code === 'number' ? (SKIES.findLast(([first]) => first <= code)?.[1] ?? null) : null;
}
