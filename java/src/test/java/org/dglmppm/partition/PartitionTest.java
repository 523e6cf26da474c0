package org.dglmppm.partition;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.nio.ByteBuffer;
import java.util.SplittableRandom;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.dglmppm.numeric.Monitor;
import org.dglmppm.prior.Prior;
import org.junit.jupiter.api.Test;

class PartitionTest {
  @Test
  void partitionsSurviveEncodingInLittleSpace() {
    SplittableRandom random = new SplittableRandom(5);
    for (double rate : new double[] {0, 1e-4, 0.01, 0.5, 1}) {
      int[] sites =
          IntStream.range(1, 100_000).filter(site -> random.nextDouble() < rate).toArray();
      byte[] bytes = PartitionCodec.encode(sites, 100_000);
      assertArrayEquals(sites, PartitionCodec.decode(ByteBuffer.wrap(bytes), 100_000));
      assertTrue(bytes.length <= Math.min(3 * sites.length + 3, 12_501));
    }
  }

  @Test
  void damagedPartitionsAreRefused() {
    for (byte[] bytes : new byte[][] {{}, {3, 1}, {2, 9}, {0}, {0, 1}, {-1, -1, -1, -1, -1, 1}}) {
      assertThrows(
          IllegalArgumentException.class, () -> PartitionCodec.decode(ByteBuffer.wrap(bytes), 8));
    }
  }

  @Test
  void thePriorCountIsBetaBinomial() {
    double[] logs =
        new Cohesion(new Prior.BetaLaw(1, 1), 1, new int[0]).logCountWeights(10, new Monitor());
    assertArrayEquals(DoubleStream.generate(() -> Math.log(0.1)).limit(10).toArray(), logs, 1e-12);
  }
}
