import java.util.Locale;
import org.dglmppm.facade.Engine;

/** Fits a Poisson level to counts and prints where it changed. */
public final class FindChange {
  private static final String MODEL =
      """
      {"family": "poisson", "m0": 2, "C0": 2,
       "change": {"beta": [1, 16]}, "discount": {"beta": [0.5, 5]}}
      """;

  private FindChange() {}

  public static void main(String[] arguments) {
    double[] y = {3, 2, 4, 3, 1, 3, 2, 2, 17, 15, 12, 16, 14, 13, 18, 15};

    int fit = Engine.start("fit", MODEL, "{\"seed\": 1}", y, null, null, null, null, null);
    double[] draws = Engine.values(fit, "draws");
    byte[] partitions = Engine.partitions(fit);
    Engine.release(fit);

    int report = Engine.start("changes", MODEL, "{}", y, null, null, null, draws, partitions);
    double[] changes = Engine.values(report, "changes");
    Engine.release(report);

    for (int i = 0; i < changes.length; i += 3) {
      System.out.printf(
          Locale.ROOT,
          "change after observation %.0f to %.0f, probability %.2f%n",
          changes[i],
          changes[i + 1],
          changes[i + 2]);
    }
  }
}
