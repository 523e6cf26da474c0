package org.dglmppm.additive.mcmc.state;

import java.util.function.Predicate;
import java.util.function.Supplier;

/** The two results last used, which for a Metropolis step are the state's and the proposal's. */
final class Recent<T> {
  private T newer;
  private T older;

  T get(Predicate<T> matches, Supplier<T> work) {
    if (newer == null || !matches.test(newer)) {
      T found = older != null && matches.test(older) ? older : work.get();
      older = newer;
      newer = found;
    }
    return newer;
  }

  void clear() {
    newer = null;
    older = null;
  }
}
