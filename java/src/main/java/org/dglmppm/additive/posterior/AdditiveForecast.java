package org.dglmppm.additive.posterior;

import java.util.SplittableRandom;
import org.dglmppm.additive.model.AdditiveModel;
import org.dglmppm.additive.smc.Swarm;
import org.dglmppm.additive.store.AdditiveDraws;
import org.dglmppm.numeric.Monitor;
import org.dglmppm.posterior.Forecast;

/** Forecasts of the additive model, from simulated {@link Futures}. */
public final class AdditiveForecast {
  private AdditiveForecast() {}

  /** Forecasts the rows of {@code whole} that follow those of the fit. */
  public static Forecast fromDraws(
      AdditiveDraws fit,
      AdditiveModel whole,
      Forecast.Options options,
      SplittableRandom random,
      Monitor monitor) {
    Futures futures = Futures.after(fit, whole, options.paths(), options.logUnit(), random);
    return simulate(whole, futures, fit.model.length(), options, monitor);
  }

  /** Forecasts all of the swarm's model's rows, which follow those that it has seen. */
  public static Forecast fromSwarm(
      Swarm swarm, Forecast.Options options, SplittableRandom random, Monitor monitor) {
    Futures futures = Futures.after(swarm, options.paths(), options.logUnit(), random);
    return simulate(swarm.model, futures, 0, options, monitor);
  }

  private static Forecast simulate(
      AdditiveModel model, Futures futures, int first, Forecast.Options options, Monitor monitor) {
    int rows = model.length() - first;
    Forecast forecast = Forecast.blank(rows, options);
    double[] responses = new double[options.paths()];
    monitor.expect(rows);
    for (int t = first; t < model.length(); t++) {
      if (model.steps.starts(t)) {
        futures.stepAhead(model.steps.of(t), options.futureBreaks());
      }
      forecast.put(t - first, futures.respond(t, responses), responses, options.level());
      monitor.advance(1);
    }
    return forecast;
  }
}
