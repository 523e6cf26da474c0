package org.dglmppm.facade;

import org.dglmppm.numeric.Require;
import org.dglmppm.prior.Prior;

/** Reads the prior of one scalar: a number, or an object that names a law. */
final class PriorReader {
  private PriorReader() {}

  /** Reads a parameter of the additive model that lies from 0 to 1; it is 0 if absent. */
  static Prior share(Fields fields, String name) {
    if (!fields.isObject(name)) {
      return new Prior.Fixed(fields.number(name, 0, 0, 1));
    }
    Fields law = fields.object(name);
    return law.has("beta") ? beta(law, name) : slab(law, name, 1);
  }

  /** Reads one that is 0 or more, likewise. */
  static Prior size(Fields fields, String name) {
    if (!fields.isObject(name)) {
      return new Prior.Fixed(fields.number(name, 0, 0, Limits.MAGNITUDE));
    }
    Fields law = fields.object(name);
    return law.has("lognormal") ? logNormal(law, name) : slab(law, name, Limits.MAGNITUDE);
  }

  static Prior beta(Fields law, String name) {
    double[] shapes = law.numbers("beta", 2);
    law.finish();
    Require.that(
        Math.min(shapes[0], shapes[1]) >= 1e-3 && Math.max(shapes[0], shapes[1]) <= 1e12,
        "the Beta shapes of %s must lie between 0.001 and 1e12",
        name);
    return new Prior.BetaLaw(shapes[0], shapes[1]);
  }

  static Prior logNormal(Fields law, String name) {
    double[] moments = law.numbers("lognormal", 2);
    law.finish();
    Require.that(
        moments[1] > 0 && Math.abs(moments[0]) + Prior.LogNormal.REACH * moments[1] < 400,
        "the log-normal prior of %s needs a positive, moderate sdlog and a moderate meanlog",
        name);
    return new Prior.LogNormal(moments[0], moments[1]);
  }

  private static Prior slab(Fields law, String name, double most) {
    boolean geometric = !law.has("uniform");
    double[] numbers = law.numbers(geometric ? "log_uniform" : "uniform", 3);
    law.finish();
    double low = numbers[0];
    double off = numbers[2];
    Require.that(
        (geometric ? low > 0 : low >= 0)
            && low < numbers[1]
            && numbers[1] <= most
            && off >= 0
            && off < 1,
        "the prior of %s needs increasing limits within its range, and a chance of 0 below 1",
        name);
    return new Prior.Slab(off, low, numbers[1], geometric);
  }
}
