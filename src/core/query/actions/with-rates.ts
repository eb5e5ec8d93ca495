import type { Action, ActionContext, AppContext, AsyncActionContext, Outcome } from '../../actions/action.js';
import { contextFor } from '../../actions/context.js';
import type { ExchangeRates } from '../../feature-hooks.js';
import { Refusal } from '../../refusal.js';
import type { RateKey } from '../conversion.js';

/** The outcome of a query, with the exchange rates that it lacked. */
export type Priced = Outcome & { ratesDue?: RateKey[] };

export interface RatePlan<Input> {
  ratesDue: RateKey[];
  input: Input;
}

interface Converting<Input> extends Action<Input, RatePlan<Input>> {
  complete(ctx: AsyncActionContext, plan: RatePlan<Input>): Promise<Outcome>;
}

/** An action on the books that fetches the rates which it lacked, and then reads again. */
export function withRates<Input>(
  action: Omit<Action<Input>, 'run' | 'complete'> & { run(ctx: ActionContext, input: Input): Promise<Priced> },
): Converting<Input> {
  return {
    ...action,
    async run(ctx, input) {
      const { ratesDue = [], ...outcome } = await action.run(ctx, input);
      return ratesDue.length > 0 ? { ...outcome, plan: { ratesDue, input } } : outcome;
    },
    async complete(ctx, { ratesDue, input }) {
      // The answer stands without them, and says which are missing.
      await exchangeRatesOf(ctx.app)
        ?.refresh(ctx, ratesDue)
        .catch((error) => {
          if (!(error instanceof Refusal)) throw error;
        });
      return ctx.transact((tx) => action.run(contextFor(tx, ctx.app, ctx.actor, ctx.request), input));
    },
  };
}

/** Undefined unless a feature supplies them and they are switched on. */
export function exchangeRatesOf(app: AppContext): ExchangeRates | undefined {
  return app.features.find(({ exchangeRates }) => exchangeRates?.areOn(app))?.exchangeRates;
}
