package org.dglmppm.discount.mcmc;

import java.util.Arrays;
import java.util.SplittableRandom;
import org.dglmppm.numeric.Fast;
import org.dglmppm.numeric.Variates;
import org.dglmppm.partition.Cohesion;

/**
 * Local moves on the partition, with the change rate integrated out: add or remove a break, shift
 * one, or toggle a pair. Proposals favour the sites that warm-up found uncertain, and are about as
 * many as the breaks, so a sweep costs a bounded number of passes over the series.
 */
final class SiteMoves {

  /** A break that warm-up never doubted must still be able to go. */
  private static final double LEAST_DEATH = 0.1;

  /** Only brief blocks need pairs, so they get a minor share. */
  private static final double PAIR_SHARE = 0.25;

  private final Path path;
  private final Cohesion cohesion;
  private final SplittableRandom random;
  private final boolean[] breaks;
  private final double[] birth;
  private final double[] death;
  private final double[] cumulativeBirth;

  SiteMoves(Path path, SplittableRandom random) {
    this.path = path;
    this.random = random;
    cohesion = path.model.cohesion();
    breaks = path.breaks;
    birth = new double[path.n];
    death = new double[path.n];
    cumulativeBirth = new double[path.n];
    tune(new double[path.n], (path.count + 1.0) / path.n);
  }

  /** Sets the proposals from each site's break frequency and the mean rate. */
  void tune(double[] frequency, double rate) {
    for (int site = 1; site < path.n; site++) {
      birth[site] =
          path.known[site] ? 0 : Math.min(0.9, frequency[site] + Math.max(rate, 1.0 / path.n));
      death[site] = path.known[site] ? 0 : Math.max(LEAST_DEATH, 0.9 * (1 - frequency[site]));
      cumulativeBirth[site] = cumulativeBirth[site - 1] + birth[site];
    }
  }

  /** Makes one sweep, with each proposal thinned to the given share. */
  void sweep(double share) {
    path.scorer.prepareEdits();
    for (int site = 1; site < path.n; site++) {
      double u = random.nextDouble();
      if (u < share * (breaks[site] ? death[site] : birth[site])) {
        flip(site);
      }
      // Chosen without regard to the state, so the pair's toggle is its own reverse.
      if (random.nextDouble() < share * PAIR_SHARE * birth[site]) {
        togglePair(
            site, site + 1 + (int) (-Variates.logUniform(random) * (random.nextBoolean() ? 1 : 6)));
      }
    }
    shiftAll(share);
  }

  private void flip(int site) {
    boolean was = breaks[site];
    if (!was && !cohesion.hasRoom(breaks, site)) {
      return;
    }
    double logBirth =
        cohesion.logOdds(path.count - (was ? 1 : 0), path.freeSites)
            + Fast.log(death[site] / birth[site]);
    breaks[site] = !was;
    if (Acceptance.tryEdit(path, site, site, was ? -logBirth : logBirth, random)) {
      path.count += was ? -1 : 1;
    } else {
      breaks[site] = was;
    }
  }

  private void togglePair(int first, int second) {
    if (second < path.n && !path.known[second]) {
      int added = (breaks[first] ? -1 : 1) + (breaks[second] ? -1 : 1);
      int fewer = Math.min(path.count, path.count + added);
      double logOdds =
          added == 0
              ? 0
              : cohesion.logOdds(fewer, path.freeSites)
                  + cohesion.logOdds(fewer + 1, path.freeSites);
      if (tryToggle(first, second, added > 0 ? logOdds : -logOdds)) {
        path.count += added;
      }
    }
  }

  /** Offers each break in turn a new site between its neighbours, which keeps their order. */
  private void shiftAll(double share) {
    int previous = 0;
    int site = nextBreak(0);
    while (site < path.n) {
      int next = nextBreak(site);
      if (!path.known[site] && next - previous > 2 && random.nextDouble() < share) {
        site = shift(previous, site, next);
      }
      previous = site;
      site = next;
    }
  }

  private int nextBreak(int after) {
    int site = after + 1;
    while (site < path.n && !breaks[site]) {
      site++;
    }
    return site;
  }

  private int shift(int previous, int site, int next) {
    int target;
    double logRatio = 0;
    if (random.nextInt(3) > 0) {
      // One step suits a sharp break, and log-uniform distances a vague one.
      double farthest = random.nextBoolean() ? 2 : Math.max(2, (next - previous) / 2.0);
      int distance = (int) Math.pow(farthest, random.nextDouble());
      target = random.nextBoolean() ? site + distance : site - distance;
    } else {
      double point = random.nextDouble(cumulativeBirth[previous], cumulativeBirth[next - 1]);
      int found = Arrays.binarySearch(cumulativeBirth, previous + 1, next, point);
      target = Math.min(next - 1, found < 0 ? -found - 1 : found);
      logRatio = Fast.log(birth[site] / birth[target]);
    }
    boolean moved =
        target > previous
            && target < next
            && target != site
            && tryToggle(Math.min(site, target), Math.max(site, target), logRatio);
    return moved ? target : site;
  }

  private boolean tryToggle(int first, int second, double logRatio) {
    breaks[first] ^= true;
    breaks[second] ^= true;
    boolean accepted =
        (!breaks[first] || cohesion.hasRoom(breaks, first))
            && (!breaks[second] || cohesion.hasRoom(breaks, second))
            && Acceptance.tryEdit(path, first, second, logRatio, random);
    if (!accepted) {
      breaks[first] ^= true;
      breaks[second] ^= true;
    }
    return accepted;
  }
}
